using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Threading;
using Pnts;
using static Check;
using static Host;

static class StreamLifetimes
{
    static StreamStep FirstMesh(Host host) => host.Until(step => step.Added.Count > 0, From(80));

    static void AllReadsThrow<T>(StreamStep step, StreamMesh mesh, IEnumerator<MeshDraw> begun) where T : Exception
    {
        foreach (var read in new Action[]
        {
            () => step.Requests.ToList(), () => step.Cancels.ToList(), () => step.Jobs.ToList(), () => step.Added.ToList(),
            () => step.Removed.ToList(), () => step.Draws.ToList(), () => step.Problems.ToList(), () => step.Attributions.ToList(),
            () => Equal(1, step.Added.Count), () => Equal(mesh.Id, step.Added[0].Id), () => Equal(mesh.Id, begun.Current.Mesh),
            () => mesh.CopyVertices(), () => mesh.CopyVertices(new byte[4096]), () => mesh.BorrowVertices(bytes => { }),
        })
        {
            Equal(typeof(T), Throws<T>(read).GetType());
        }
        Items(new object[] { step.IsPlaced, mesh.Count }, true, 256);
    }

    public static void AStepEndsWithTheNextUpdateOrWithDisposal()
    {
        using (var host = new Host("site/root.pnts"))
        {
            var step = FirstMesh(host);
            var mesh = step.Added[0];
            IEnumerator<MeshDraw> begun = step.Draws.GetEnumerator();
            True(begun.MoveNext());
            host.Frame();
            AllReadsThrow<InvalidOperationException>(step, mesh, begun);
        }
        using (var host = new Host("site/root.pnts"))
        {
            var step = FirstMesh(host);
            var mesh = step.Added[0];
            IEnumerator<MeshDraw> begun = step.Draws.GetEnumerator();
            True(begun.MoveNext());
            host.Dispose();
            AllReadsThrow<ObjectDisposedException>(step, mesh, begun);
            Equal("PointStream", Throws<ObjectDisposedException>(() => host.Frame()).ObjectName);
            Throws<ObjectDisposedException>(() => host.Stream.SetAnchor(Ground));
            Throws<ObjectDisposedException>(() => host.Stream.Pick(new PickRay()));
            Throws<ObjectDisposedException>(() => host.Stream.OpenTile(mesh.Id));
        }
    }

    public static void AFailedUpdateEndsTheStepToo()
    {
        using (var host = new Host("site/root.pnts"))
        {
            var mesh = FirstMesh(host).Added[0];
            Throws<PntsException>(() => host.Frame(From(double.NaN)));
            Throws<InvalidOperationException>(() => mesh.CopyVertices());
        }
    }

    public static void ADefaultStepIsEmpty()
    {
        Items(default(StreamStep).Draws);
        Throws<ArgumentOutOfRangeException>(() => Equal(StreamTaskId.None, default(StreamStep).Jobs[0]));
        Throws<InvalidOperationException>(() => default(StreamMesh).CopyVertices());
    }

    public static void CopiesAndBorrowsTheSameVertices()
    {
        using (var host = new Host("site/root.pnts"))
        {
            var mesh = FirstMesh(host).Added[0];
            var room = new byte[4097];
            mesh.CopyVertices(room);
            Items(room.Skip(4092), 255, 255, 255, 255, 0);
            Throws<ArgumentException>(() => mesh.CopyVertices(new byte[4095]));

            byte[] borrowed = null;
            mesh.BorrowVertices(bytes => borrowed = bytes.ToArray());
            True(borrowed.SequenceEqual(room.Take(4096)) && borrowed.SequenceEqual(mesh.CopyVertices()));

            VertexReader measure = bytes => room[0] = (byte)(bytes.Length / 256);
            mesh.BorrowVertices(measure);
            long before = GC.GetAllocatedBytesForCurrentThread();
            mesh.BorrowVertices(measure);
            Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
            Equal(16, room[0]);

            Throws<IOException>(() => mesh.BorrowVertices(bytes => { throw new IOException(); }));
            Equal(256, host.Settle().Points);
        }
    }

    public static void BorrowedVerticesOutlastUpdatesAndDisposal()
    {
        // Vertices this large are unmapped when they are freed, so a late read would crash.
        using (var host = new Host("site/root.pnts", new StreamOptions { Stride = 1 << 16 }))
        {
            var mesh = FirstMesh(host).Added[0];
            Exception refusal = null;
            var updater = new Thread(() => refusal = Throws<Exception>(() => host.Frame()));
            mesh.BorrowVertices(bytes =>
            {
                Throws<InvalidOperationException>(() => host.Frame());
                updater.Start();
                while (updater.ThreadState == ThreadState.Running) Thread.Yield();
                var disposer = new Thread(host.Dispose);
                disposer.Start();
                disposer.Join();
                True(bytes.Slice(0, 16).ToArray().SequenceEqual(host.Meshes[mesh.Id].Take(16)));
            });
            updater.Join();
            True(refusal is ObjectDisposedException);
        }
    }

    public static void AMeshKeepsItsStreamFromTheFinalizer()
    {
        var mesh = default(StreamMesh);
        var thread = new Thread(() => mesh = FirstMesh(new Host("site/root.pnts")).Added[0]);
        thread.Start();
        thread.Join();
        GC.Collect();
        GC.WaitForPendingFinalizers();
        Items(mesh.CopyVertices().Skip(4092), 255, 255, 255, 255);
    }

    // An exception on a worker would end the process.
    public static void WorkersMayRunDuringAndAfterDisposal()
    {
        for (int round = 0; round < 40; round++)
            using (var host = new Host(round % 2 == 0 ? Remote : Local))
            {
                host.Stream.SetAnchor(Ground);
                var tasks = new List<Action>();
                host.Run = tasks.Add;
                host.Until(step =>
                {
                    if (tasks.Count >= 4) return true;
                    tasks.ForEach(task => task());
                    tasks.Clear();
                    return false;
                }, From(80));

                bool isOver = false;
                var started = new CountdownEvent(tasks.Count);
                var workers = tasks.Select(task => new Thread(() =>
                {
                    started.Signal();
                    while (!Volatile.Read(ref isOver)) task();
                    task();
                }) { IsBackground = true }).ToList();
                workers.ForEach(worker => worker.Start());
                started.Wait();
                host.Dispose();
                // Even while workers keep the native stream open.
                Throws<ObjectDisposedException>(() => host.Frame());
                Volatile.Write(ref isOver, true);
                workers.ForEach(worker => worker.Join());
                host.Stream.Fail((StreamTaskId)1, "too late");
            }
    }
}
