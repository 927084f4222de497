using System;
using System.Linq;
using System.Runtime.InteropServices;
using System.Threading;
using Pnts;
using StandIn;
using UnityEngine;
using UnityEngine.Networking;
using static Check;
using static Game;

// What the component costs a frame, and what it leaves behind. Each Game also checks for leaks of Unity's objects.
static class Costs
{
    // Six tiles, each with 3 MB of vertices.
    const string Heavy = "heavy/tileset.json";
    const int HeavyPoints = 6 * 150000;

    public static void ASteadyFrameMakesNoGarbage()
    {
        using (var game = new Game())
        {
            game.Cloud.IonAsset = 1;
            game.Cloud.IonToken = "secret-user-token";
            game.Cloud.Style = @"{""color"": ""color('red')""}";
            game.Cloud.UseAnchor = true;
            game.Cloud.Anchor = new Geodetic(90, 0, 100);
            game.Cameras.Add(LookingDown(0, 90, 0));
            game.Settle();
            long before = 0, seen = 0;
            for (int frame = 0; frame < 102; frame++)
            {
                if (frame == 2) before = GC.GetAllocatedBytesForCurrentThread();
                game.Camera.transform.position = new Vector3(3, 80 + frame / 10f, 1);
                game.Frame();
                if (game.Cloud.Phase == StreamPhase.Final && game.Cloud.Bounds != null && game.Cloud.Error == null) seen += Engine.Draws.Count;
                if (game.Cloud.Pick(game.Camera, new Vector3(500, 500, 0)) != null) seen += game.Cloud.Attributions.Count;
            }
            Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
            Equal(102 * (10 + 2), seen);
        }
    }

    public static void UploadsAreSpreadOverFrames()
    {
        using (var game = new Game(Heavy))
        {
            long most = 0, before = Engine.UploadedBytes;
            game.Until(() =>
            {
                most = Math.Max(most, Engine.UploadedBytes - before);
                before = Engine.UploadedBytes;
                // Frames this slow find all the tiles decoded at once.
                Thread.Sleep(100);
                return game.Cloud.PointCount == HeavyPoints;
            });
            True(most > 0 && most <= 6000000);
        }
    }

    public static void MaxMemoryBoundsTheBuffers()
    {
        using (var game = new Game(Heavy))
        {
            game.Cloud.MaxMemoryMB = 16;
            True(game.Settle().Cloud.PointCount > 0);
            True(Engine.Live.OfType<GraphicsBuffer>().Sum(buffer => buffer.Bytes.Length) < 16 << 20);
            Engine.Log.RemoveAll(line => line.Contains("memory"));
        }
    }

    public static void ARequestThatIsNotAnsweredIsGivenUpAndFreed()
    {
        using (var game = new Game(Server("SILENT") + "site/tileset.json"))
        {
            game.Until(() => game.Cloud.PointCount == 1024);
            var first = Engine.Live.OfType<UnityWebRequest>().ToList();
            Engine.Seconds += 31;
            game.Until(() => !first.Any(Engine.Live.Contains));
            Engine.Log.Clear();
        }
    }

    public static void DisablingWaitsForAWorkerThatReadsADownload()
    {
        using (var game = new Game(Server("FILES") + Heavy))
        {
            int stage = 0;
            Engine.OnReadingBody = () =>
            {
                Volatile.Write(ref stage, 1);
                Thread.Sleep(300);
                Volatile.Write(ref stage, 2);
            };
            game.Until(() => Volatile.Read(ref stage) > 0);
            game.Disable();
            Equal(2, stage);
        }
    }

    [StructLayout(LayoutKind.Sequential)]
    struct Heap
    {
        public long Arena, Chunks, FastChunks, Mappings, Mapped, Unused, FastFree, InUse, Free, Top;
    }

    [DllImport("libc.so.6")]
    static extern Heap mallinfo2();

    static long NativeBytes()
    {
        var heap = mallinfo2();
        return heap.Mapped + heap.InUse;
    }

    public static void DisablingAtAnyMomentFreesEverythingAndEnablingStartsAnew()
    {
        using (var game = new Game(Server("FILES") + Heavy))
        {
            long before = NativeBytes();
            for (int frames = 0; frames < 40; frames++)
            {
                int left = frames;
                game.Until(() => left-- == 0);
                game.Disable();
                Items(new object[] { game.Cloud.PointCount, game.Cloud.Bounds, game.Cloud.Phase }, 0, null, StreamPhase.Final);
                game.Cloud.enabled = true;
                game.Send("OnEnable");
            }
            Equal(HeavyPoints, game.Settle().Cloud.PointCount);
            long loaded = NativeBytes() - before;
            game.Disable();
            True(loaded > 12 * HeavyPoints && NativeBytes() - before < 4 * HeavyPoints);
        }
    }

    public static void ItsDomainUnloadsWithRequestsInFlight()
    {
        for (int reload = 0; reload < 2; reload++)
        {
            var domain = AppDomain.CreateDomain("scripts");
            domain.DoCallBack(() =>
            {
                using (var game = new Game(Server("SILENT") + "site/tileset.json"))
                    game.Until(() => game.Cloud.PointCount > 0 && Engine.Live.OfType<UnityWebRequest>().Any());
            });
            AppDomain.Unload(domain);
        }
    }
}

// It needs a process of its own, whose pool has no threads yet.
static class BusyPool
{
    public static void TheMainThreadNeitherDecodesNorHangs()
    {
        int threads = Environment.ProcessorCount;
        True(ThreadPool.SetMaxThreads(threads, threads));
        // There are waits to spare, ahead of any job, in case the pool starts more threads than its limit.
        var gate = new ManualResetEvent(false);
        for (int i = 0; i < threads + 64; i++) ThreadPool.QueueUserWorkItem(_ => gate.WaitOne());
        using (var game = new Game("site/tileset.json"))
        {
            game.Frames(100);
            long loaded = game.Cloud.PointCount;
            game.Cloud.Reload();
            gate.Set();
            Items(new[] { loaded, game.Settle().Cloud.PointCount }, 0, 1280);
        }
    }
}
