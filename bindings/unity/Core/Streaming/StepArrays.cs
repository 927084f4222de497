using System;
using Pnts.Native;

namespace Pnts
{
    /// <summary>Copies the lists of each step into the same arrays, so that a steady frame makes no garbage.</summary>
    internal sealed unsafe class StepArrays
    {
        StreamRequest[] requests = Array.Empty<StreamRequest>();
        StreamTaskId[] cancels = Array.Empty<StreamTaskId>(), jobs = Array.Empty<StreamTaskId>();
        StreamMesh[] added = Array.Empty<StreamMesh>();
        StreamMeshId[] removed = Array.Empty<StreamMeshId>();
        MeshDraw[] draws = Array.Empty<MeshDraw>();
        StreamProblem[] problems = Array.Empty<StreamProblem>();
        Attribution[] attributions = Array.Empty<Attribution>();

        public ArraySegment<StreamRequest> Requests(pnts_step* step)
        {
            var list = Interop.Reserve(ref requests, (int)step->request_count);
            for (int i = 0; i < list.Count; i++) requests[i] = new StreamRequest(step->requests + i);
            return list;
        }

        public ArraySegment<StreamTaskId> Cancels(pnts_step* step) => Tasks(ref cancels, step->cancels, step->cancel_count);

        public ArraySegment<StreamTaskId> Jobs(pnts_step* step) => Tasks(ref jobs, step->jobs, step->job_count);

        static ArraySegment<StreamTaskId> Tasks(ref StreamTaskId[] tasks, ulong* ids, uint count)
        {
            var list = Interop.Reserve(ref tasks, (int)count);
            for (int i = 0; i < list.Count; i++) tasks[i] = (StreamTaskId)ids[i];
            return list;
        }

        public ArraySegment<StreamMesh> Added(pnts_step* step, StepGuard.Ticket ticket)
        {
            var list = Interop.Reserve(ref added, (int)step->added_count);
            for (int i = 0; i < list.Count; i++) added[i] = new StreamMesh(step->added + i, ticket);
            return list;
        }

        public ArraySegment<StreamMeshId> Removed(pnts_step* step)
        {
            var list = Interop.Reserve(ref removed, (int)step->removed_count);
            for (int i = 0; i < list.Count; i++) removed[i] = (StreamMeshId)step->removed[i];
            return list;
        }

        public ArraySegment<MeshDraw> Draws(pnts_step* step)
        {
            var list = Interop.Reserve(ref draws, (int)step->draw_count);
            for (int i = 0; i < list.Count; i++) draws[i] = new MeshDraw(step->draws + i);
            return list;
        }

        public ArraySegment<StreamProblem> Problems(pnts_step* step)
        {
            var list = Interop.Reserve(ref problems, (int)step->problem_count);
            for (int i = 0; i < list.Count; i++) problems[i] = new StreamProblem(step->problems + i);
            return list;
        }

        public ArraySegment<Attribution> Attributions(pnts_step* step)
        {
            var list = Interop.Reserve(ref attributions, (int)step->attribution_count);
            for (int i = 0; i < list.Count; i++) attributions[i] = new Attribution(step->attributions + i, attributions[i]);
            return list;
        }
    }
}
