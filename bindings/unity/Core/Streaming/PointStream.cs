using System;
using System.Runtime.InteropServices;
using Pnts.Native;
using static Pnts.Native.NativeMethods;

namespace Pnts
{
    /// <summary>
    /// Turns a URL or a path, and viewpoints, into meshes. The host supplies HTTP, threads and the GPU: in each frame
    /// it calls <c>Update</c>, and does what the step lists. Any thread may make any call at any time.
    /// </summary>
    public sealed unsafe class PointStream : IDisposable
    {
        readonly Handle handle = new Handle(nameof(PointStream), stream => pnts_stream_close((pnts_stream*)stream));
        readonly StepGuard guard;
        readonly StepArrays arrays = new StepArrays();
        pnts_camera[] cameras = Array.Empty<pnts_camera>();

        PointStream() => guard = new StepGuard(handle);

        /// <summary>
        /// Opens a tileset, a single tile, or an asset's endpoint on Cesium ion, by an http, https, data or file URL, or
        /// a path. It reads nothing: the first update asks for the file, and a later one reports any failure.
        /// </summary>
        public static PointStream Open(string location, StreamOptions options = default(StreamOptions))
        {
            var raw = options.ToNative();
            var stream = new PointStream();
            pnts_stream* opened;
            pnts_error error;
            using (var layout = new VertexLayout(options.Fields ?? Array.Empty<VertexField>()))
                fixed (pnts_field* fields = layout.Fields)
                fixed (byte* utf8 = Interop.Encode(location, nameof(location)))
                fixed (byte* authorization = Interop.EncodeOptional(options.Authorization, nameof(options.Authorization)))
                {
                    raw.fields = fields;
                    raw.field_count = (uint)layout.Fields.Length;
                    raw.authorization = authorization;
                    pnts_stream_open(utf8, &raw, &opened, &error);
                }
            stream.handle.Own(opened, &error);
            return stream;
        }

        /// <summary>
        /// Frees the stream once the calls that other threads are making have returned, and does not wait for that.
        /// Replies and jobs that come later are ignored. The meshes that you uploaded are yours to release.
        /// </summary>
        public void Dispose() => guard.Dispose();

        /// <summary>
        /// Takes in what has loaded, chooses tiles, and lists what the host is to do. It makes no garbage once nothing changes.
        /// </summary>
        /// <param name="viewpoints">In the host's frame. They get one picture. With none, nothing is drawn.</param>
        /// <param name="seconds">The time on any clock that does not go back.</param>
        public StreamStep Update(ReadOnlySpan<Viewpoint> viewpoints, double seconds)
        {
            fixed (Viewpoint* first = &MemoryMarshal.GetReference(viewpoints)) return Update(first, viewpoints.Length, seconds);
        }

        /// <summary>The same for one viewpoint.</summary>
        public StreamStep Update(Viewpoint viewpoint, double seconds) => Update(&viewpoint, 1, seconds);

        StreamStep Update(Viewpoint* viewpoints, int count, double seconds)
        {
            lock (guard)
                using (var lease = guard.Lease())
                {
                    var ticket = guard.NextStep();
                    Interop.Reserve(ref cameras, count);
                    for (int i = 0; i < count; i++) cameras[i] = viewpoints[i].ToNative();
                    pnts_step step;
                    pnts_error error;
                    fixed (pnts_camera* raw = cameras) pnts_stream_update(lease.Stream, raw, (uint)count, seconds, &step, &error);
                    error.ThrowIfFailed();
                    return new StreamStep(&step, arrays, ticket);
                }
        }

        /// <summary>
        /// Makes a point of the tileset's world the origin of the host's frame, from the next update on. Nothing is loaded
        /// again. Until this is called, the anchor is the middle of the first points that load.
        /// </summary>
        public void SetAnchor(Double3 anchor)
        {
            pnts_error error;
            using (var lease = guard.Lease()) pnts_stream_set_anchor(lease.Stream, (double*)&anchor, &error);
            error.ThrowIfFailed();
        }

        /// <summary>
        /// Styles the points, or with null stops doing so. The style may be disposed at once. Nothing is fetched again: jobs
        /// remake the meshes, and each is drawn until it is replaced. To animate a style, call this in each frame with the time.
        /// </summary>
        public void SetStyle(Style style, StyleOptions options = default(StyleOptions))
        {
            if (style == null) SetStyle(null, options.ToNative());
            else using (var lease = style.Handle.Lease()) SetStyle(lease.Style, options.ToNative());
        }

        void SetStyle(pnts_style* style, pnts_style_options options)
        {
            pnts_error error;
            using (var lease = guard.Lease()) pnts_stream_set_style(lease.Stream, style, &options, &error);
            error.ThrowIfFailed();
        }

        /// <summary>
        /// Answers a request, and decodes the reply on this thread. A fault in the reply is a problem of a later step. A reply
        /// that comes twice, late, after a cancel or after disposal is ignored.
        /// </summary>
        /// <param name="request">The <see cref="StreamRequest.Id"/>.</param>
        /// <param name="status">The HTTP status.</param>
        /// <param name="body">Gzipped or not. Nothing of it is kept.</param>
        /// <param name="url">The Location header of a redirect, or the URL that answered if you followed redirects.</param>
        /// <param name="retryAfter">The seconds of a Retry-After header.</param>
        public void Respond(StreamTaskId request, long status, ReadOnlySpan<byte> body, string url = null, double retryAfter = 0)
        {
            fixed (byte* data = &MemoryMarshal.GetReference(body))
            fixed (byte* utf8 = Interop.EncodeOptional(url, nameof(url)))
            {
                Respond(request, new pnts_reply
                {
                    status = Interop.U32(status, nameof(status)),
                    data = data,
                    size = (UIntPtr)body.Length,
                    url = utf8,
                    retry_after = retryAfter,
                });
            }
        }

        /// <summary>Answers a request that got no whole reply. After disposal it does nothing.</summary>
        /// <param name="request">The <see cref="StreamRequest.Id"/>.</param>
        /// <param name="reason">Your HTTP client's, for the problem's message. It may be null.</param>
        /// <param name="retry">False if another try would fail in the same way, as for a bad certificate.</param>
        public void Fail(StreamTaskId request, string reason, bool retry = true)
        {
            // A client's words are not worth an exception in the host's own error path.
            fixed (byte* utf8 = Interop.EncodeOptional(reason?.Replace('\0', ' '), nameof(reason)))
                Respond(request, new pnts_reply { reason = utf8, flags = retry ? 0 : PNTS_REPLY_NO_RETRY });
        }

        void Respond(StreamTaskId request, pnts_reply reply)
        {
            if (!guard.TryLease(out var lease)) return;
            pnts_error error;
            using (lease) pnts_stream_respond(lease.Stream, (ulong)request, &reply, &error);
            error.ThrowIfFailed();
        }

        /// <summary>
        /// Does a job on this thread: it reads a local file or a data URI, or makes vertices. After disposal it does nothing.
        /// </summary>
        public void Work(StreamTaskId job)
        {
            if (!guard.TryLease(out var lease)) return;
            pnts_error error;
            using (lease) pnts_stream_work(lease.Stream, (ulong)job, &error);
            error.ThrowIfFailed();
        }

        /// <summary>The nearest point along a ray among all that the latest step draws, or null. The ray is in that step's frame.</summary>
        public StreamHit? Pick(PickRay ray)
        {
            var raw = ray.ToNative();
            pnts_stream_hit hit;
            pnts_error error;
            using (var lease = guard.Lease()) pnts_stream_pick(lease.Stream, &raw, &hit, &error);
            return error.Found() ? new StreamHit(&hit) : (StreamHit?)null;
        }

        /// <summary>
        /// Opens the tile that a mesh was made from, to read its points' properties. It copies no arrays, and may outlive
        /// the mesh and the stream. A mesh that has been removed is <see cref="Status.NotFound"/>. Under a style the tile has
        /// the mesh's points alone, in their own colours.
        /// </summary>
        public Tile OpenTile(StreamMeshId mesh)
        {
            var tile = new Tile();
            pnts_tile* opened;
            pnts_error error;
            using (var lease = guard.Lease()) pnts_stream_open_tile(lease.Stream, (ulong)mesh, &opened, &error);
            tile.Handle.Own(opened, &error);
            return tile;
        }
    }

    /// <summary>The point of a stream that a ray met.</summary>
    public readonly struct StreamHit
    {
        internal unsafe StreamHit(pnts_stream_hit* hit)
        {
            Mesh = (StreamMeshId)hit->mesh;
            Index = (int)hit->index;
            Position = *(Double3*)hit->position;
            WorldPosition = *(Double3*)hit->world_position;
            Distance = hit->distance;
        }

        /// <summary>The mesh that has it.</summary>
        public StreamMeshId Mesh { get; }

        /// <summary>Its index among the mesh's vertices, and in the tile that <see cref="PointStream.OpenTile"/> gives.</summary>
        public int Index { get; }

        /// <summary>Where it is in the host's frame.</summary>
        public Double3 Position { get; }

        /// <summary>Where it is in the tileset's world.</summary>
        public Double3 WorldPosition { get; }

        /// <summary>How far along the ray it is.</summary>
        public double Distance { get; }
    }
}
