using Pnts.Native;
using static Pnts.Native.NativeMethods;

namespace Pnts
{
    /// <summary>
    /// What the host is to do in this frame, and where the stream stands. The lists last until the stream's next update
    /// or its disposal, and then throw. The other members are copies.
    /// </summary>
    public readonly struct StreamStep
    {
        readonly uint flags;

        internal unsafe StreamStep(pnts_step* step, StepArrays arrays, StepGuard.Ticket ticket)
        {
            Requests = new StepList<StreamRequest>(arrays.Requests(step), ticket);
            Cancels = new StepList<StreamTaskId>(arrays.Cancels(step), ticket);
            Jobs = new StepList<StreamTaskId>(arrays.Jobs(step), ticket);
            Added = new StepList<StreamMesh>(arrays.Added(step, ticket), ticket);
            Removed = new StepList<StreamMeshId>(arrays.Removed(step), ticket);
            Draws = new StepList<MeshDraw>(arrays.Draws(step), ticket);
            Problems = new StepList<StreamProblem>(arrays.Problems(step), ticket);
            Attributions = new StepList<Attribution>(arrays.Attributions(step), ticket);
            Phase = (StreamPhase)step->phase;
            flags = step->flags;
            PendingCount = (int)step->pending_count;
            FailedCount = (int)step->failed_count;
            Progress = step->progress;
            Points = (long)step->points;
            Memory = (long)step->memory;
            Anchor = *(Double3*)step->anchor;
            Transform = *(Double4x4*)step->transform;
            Min = *(Double3*)step->min;
            Max = *(Double3*)step->max;
        }

        /// <summary>To start, the most urgent first.</summary>
        public StepList<StreamRequest> Requests { get; }

        /// <summary>Requests that need no answer any more. To answer one all the same does no harm.</summary>
        public StepList<StreamTaskId> Cancels { get; }

        /// <summary>To pass to <see cref="PointStream.Work"/> on any thread, the most urgent first.</summary>
        public StepList<StreamTaskId> Jobs { get; }

        /// <summary>To upload or copy before the next update.</summary>
        public StepList<StreamMesh> Added { get; }

        /// <summary>Meshes to release. Earlier steps added them.</summary>
        public StepList<StreamMeshId> Removed { get; }

        /// <summary>The whole picture, for all the viewpoints. Coarse meshes come first.</summary>
        public StepList<MeshDraw> Draws { get; }

        /// <summary>Those that are new.</summary>
        public StepList<StreamProblem> Problems { get; }

        /// <summary>All of them, in every step.</summary>
        public StepList<Attribution> Attributions { get; }

        /// <summary>Whether to wait for more.</summary>
        public StreamPhase Phase { get; }

        /// <summary>
        /// The stream has found its points, so the anchor, the transform and the box are set. Until then it ignores the viewpoints.
        /// </summary>
        public bool IsPlaced => (flags & PNTS_STEP_PLACED) != 0;

        /// <summary>The data is taken to be Earth-centred.</summary>
        public bool IsEarthCentered => (flags & PNTS_STEP_EARTH_CENTERED) != 0;

        /// <summary><see cref="Viewpoint.MaxPoints"/> holds back some detail.</summary>
        public bool IsLimitedByPoints => (flags & PNTS_STEP_LIMITED_BY_POINTS) != 0;

        /// <summary><see cref="StreamOptions.MaxMemory"/> holds back some detail.</summary>
        public bool IsLimitedByMemory => (flags & PNTS_STEP_LIMITED_BY_MEMORY) != 0;

        /// <summary>The files that the picture still waits for, as far as they are known.</summary>
        public int PendingCount { get; }

        /// <summary>The files in view that have failed for good.</summary>
        public int FailedCount { get; }

        /// <summary>The share of the picture's files that have come, from 0 to 1. It can fall as more are found.</summary>
        public double Progress { get; }

        /// <summary>The points of all draws.</summary>
        public long Points { get; }

        /// <summary>The bytes that count towards <see cref="StreamOptions.MaxMemory"/>.</summary>
        public long Memory { get; }

        /// <summary>The origin of the host's frame, in the tileset's world.</summary>
        public Double3 Anchor { get; }

        /// <summary>Takes the tileset's world to the host's frame.</summary>
        public Double4x4 Transform { get; }

        /// <summary>The least corner of a box in the host's frame to aim a camera at.</summary>
        public Double3 Min { get; }

        /// <summary>The greatest.</summary>
        public Double3 Max { get; }
    }

    /// <summary>Where a stream stands.</summary>
    public enum StreamPhase : uint
    {
        /// <summary>The picture will change, even if the viewpoints do not.</summary>
        Loading = PNTS_PHASE_LOADING,
        /// <summary>All that the viewpoints need, and the budgets allow, is drawn or has failed for good.</summary>
        Final = PNTS_PHASE_FINAL,
        /// <summary>All that is missing waits for a server that has been failing for several seconds. The stream keeps trying.</summary>
        Outage = PNTS_PHASE_OUTAGE,
        /// <summary>The location cannot be read, and never will be. A problem has said why.</summary>
        Failed = PNTS_PHASE_FAILED,
    }

    /// <summary>Names a request or a job. Its stream never uses it again.</summary>
    public enum StreamTaskId : ulong
    {
        /// <summary>No task.</summary>
        None = 0,
    }

    /// <summary>An HTTP GET to start. Answer it with <c>Respond</c> or <see cref="PointStream.Fail"/>.</summary>
    public readonly struct StreamRequest
    {
        internal unsafe StreamRequest(pnts_request* request)
        {
            Id = (StreamTaskId)request->id;
            Url = Interop.Decode(request->url);
            Authorization = Interop.Decode(request->authorization);
        }

        /// <summary>What to call it in the answer.</summary>
        public StreamTaskId Id { get; }

        /// <summary>It may hold a token, so do not log it.</summary>
        public string Url { get; }

        /// <summary>The value of the Authorization header to send, or null for none.</summary>
        public string Authorization { get; }
    }

    /// <summary>Something to log. Each is listed once, and not in every frame.</summary>
    public readonly struct StreamProblem
    {
        internal unsafe StreamProblem(pnts_problem* problem)
        {
            Status = problem->status == PNTS_OK ? (Status?)null : (Status)problem->status;
            Warning = (WarningCode)problem->warning;
            HttpStatus = (int)problem->http_status;
            Message = Interop.Decode(problem->message);
        }

        /// <summary>The kind of failure, which is <see cref="Pnts.Status.IO"/> for one of HTTP. Null for a warning.</summary>
        public Status? Status { get; }

        /// <summary>The kind of warning, or <see cref="WarningCode.None"/> for a failure.</summary>
        public WarningCode Warning { get; }

        /// <summary>The status of the reply that caused it, or 0.</summary>
        public int HttpStatus { get; }

        /// <summary>The cause and the file, with no control characters or credentials.</summary>
        public string Message { get; }

        /// <summary>The message.</summary>
        public override string ToString() => Message;
    }

    /// <summary>A credit that Cesium ion requires you to show.</summary>
    public readonly struct Attribution
    {
        readonly byte[] utf8;

        /// <summary>Every step lists the credits, so this keeps the text of <paramref name="before"/> if it is the same.</summary>
        internal unsafe Attribution(pnts_attribution* credit, Attribution before)
        {
            bool isSame = before.utf8 != null && Interop.IsSame(credit->html, before.utf8);
            Html = isSame ? before.Html : Interop.Decode(credit->html);
            Text = isSame ? before.Text : Interop.Decode(credit->text);
            utf8 = isSame ? before.utf8 : Interop.Encode(Html, nameof(Html));
            IsCollapsible = (credit->flags & PNTS_ATTRIBUTION_COLLAPSIBLE) != 0;
        }

        /// <summary>As the server sent it, so treat it as any HTML from the network.</summary>
        public string Html { get; }

        /// <summary>The same as one line of plain text. Show it with rich text turned off.</summary>
        public string Text { get; }

        /// <summary>It may be in a panel that the user opens. Otherwise keep it on screen.</summary>
        public bool IsCollapsible { get; }
    }
}
