using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using Pnts;
using static Check;
using static Host;

static class Streams
{
    static PickRay DownAt(double east, double north) =>
        new PickRay { Origin = new Double3(east, north, 50), Direction = new Double3(0, 0, -1), Radius = 0.25 };

    static string PictureFromDisk()
    {
        using (var disk = new Host(Local)) return disk.Picture(disk.Settle());
    }

    static Double3 Placed(Host host, MeshDraw draw, int offset)
    {
        Func<int, double> along = axis => BitConverter.ToSingle(host.Meshes[draw.Mesh], offset + 4 * axis) + draw.Matrix[axis, 3];
        return new Double3(along(0), along(1), along(2));
    }

    public static void ReadsLocalFilesIntoTheHostsLayout()
    {
        var fields = new[] { new VertexField("serial", NumberType.U16, 0), new VertexField(PointAttribute.Position, NumberType.F32, 4) };
        using (var host = new Host(Local, new StreamOptions { Axes = Axes.Unity, Fields = fields, Stride = 20 }))
        {
            GC.Collect();
            host.Stream.SetAnchor(Ground);
            var view = From(0);
            view.Position = new Double3(0, 80, 0);
            view.Direction = new Double3(0, -1, 0);
            view.Up = new Double3(0, 0, 1);
            var step = host.Settle(view);
            Items(new object[] { step.Phase, step.Progress, step.PendingCount, step.FailedCount, step.Points, step.Draws.Count },
                StreamPhase.Final, 1, 0, 0, 1280, 5);
            Items(new[] { step.IsPlaced, step.IsEarthCentered, step.IsLimitedByPoints, step.IsLimitedByMemory }, true, true, false, false);
            True(step.Memory >= 1280 * 20 && host.Requests.Count == 0 && host.Problems.Count == 0);
            Equal(Ground, step.Anchor);
            Near(-1, step.Transform[0, 0]);
            Near(new Double3(-32, 0, -32), step.Min);
            Near(new Double3(32, 2, 32), step.Max);

            // The root comes first, and its second point is 26 m west and 30 m south.
            var draw = step.Draws[0];
            var root = host.Added.Single(mesh => mesh.Id == draw.Mesh);
            True(root.Name.EndsWith("root.pnts") && draw.Spacing > 0);
            Items(new[] { root.Count, root.Stride, BitConverter.ToUInt16(host.Meshes[root.Id], 20) }, 256, 20, 1);
            Near(new Double3(-26, 0, -30), Placed(host, draw, 24));
            Near(60, root.Max.X - root.Min.X);
        }
    }

    public static void FollowsItsViewpoints()
    {
        using (var host = new Host(Local))
        {
            var first = host.Frame();
            Items(new object[] { first.Phase, first.IsPlaced, first.PendingCount, first.Jobs.Count }, StreamPhase.Loading, false, 1, 1);

            Viewpoint distant = From(1e5), everything = distant, frugal = From(80);
            everything.FullDetail = true;
            frugal.MaxPoints = 600;
            Equal(256, host.Settle(distant).Points);
            Equal(1280, host.Settle(everything).Points);
            Equal(1280, host.Settle(distant, From(80)).Points);
            var limited = host.Settle(frugal);
            True(limited.IsLimitedByPoints && limited.Points <= 600);
            Equal(0, host.Frame().Draws.Count);
            Fails(Status.InvalidArgument, "", () => host.Frame(From(double.NaN)));
            Equal(1280, host.Settle().Points);
        }
    }

    public static void PicksAndMovesTheAnchor()
    {
        using (var host = new Host(Local))
        {
            host.Settle();
            var hit = host.Stream.Pick(DownAt(3, 1)).Value;
            Near(new Double3(-3, 6378239, 1), hit.WorldPosition);
            True(host.Stream.Pick(DownAt(500, 0)) == null);

            host.Stream.SetAnchor(hit.WorldPosition);
            var step = host.Settle();
            Items(new object[] { step.Anchor, host.Added.Count }, hit.WorldPosition, 5);
            Near(new Double3(), Placed(host, step.Draws.Single(draw => draw.Mesh == hit.Mesh), 16 * hit.Index));
            var again = host.Stream.Pick(DownAt(0, 0)).Value;
            Items(new object[] { again.Mesh, again.Index, Math.Round(again.Distance, 3) }, hit.Mesh, 1, 50);
            Near(new Double3(), again.Position);
            Fails(Status.InvalidArgument, "", () => host.Stream.SetAnchor(new Double3(double.NaN, 0, 0)));

            Fails(Status.NotFound, "no mesh", () => host.Stream.OpenTile(StreamMeshId.None));
            using (var tile = host.Stream.OpenTile(hit.Mesh))
            {
                host.Dispose();
                Equal("4001", tile.FindProperty("serial").GetPointJson(hit.Index));
                var transform = host.Added.Single(mesh => mesh.Id == hit.Mesh).TileTransform;
                Items(tile.Positions(transform).ToArray<double>().Skip(3).Take(3), -3, 6378239, 1);
            }
        }
    }

    public static void FollowsAnIonEndpoint()
    {
        using (var host = new Host(Ion, new StreamOptions { Authorization = "Bearer user" }))
        {
            var step = host.Settle();
            Equal(PictureFromDisk(), host.Picture(step));
            Items(host.Requests.Take(2).Select(request => $"{request.Url} {request.Authorization}"), $"{Ion} Bearer user", $"{Remote} Bearer asset");
            Items(step.Attributions.Select(credit => $"{credit.Html} {credit.Text} {credit.IsCollapsible}"), "<b>Zürich</b> Zürich False", "Scans Scans True");
            Equal(7, host.Requests.Count);
        }
    }

    public static void PassesOnRedirectsAndDelays()
    {
        using (var host = new Host("https://old.test/moved.json", new StreamOptions { Authorization = "Bearer user" }))
        {
            var asked = new List<double>();
            host.Server = request =>
            {
                if (request.Url == Remote) asked.Add(host.Seconds);
                if (request.Url.EndsWith("moved.json")) host.Stream.Respond(request.Id, 302, null, url: Remote);
                else if (asked.Count == 1) host.Stream.Respond(request.Id, 429, null, retryAfter: 5);
                else host.Serve(request);
            };
            Equal(1280, host.Settle().Points);
            Items(host.Requests.Take(2).Select(request => request.Authorization), "Bearer user", null);
            True(asked[1] - asked[0] >= 5);
        }
    }

    public static void RidesOutAnOutage()
    {
        using (var host = new Host(Remote))
        {
            host.Server = request => host.Stream.Fail(request.Id, "cable\0cut");
            Equal(StreamPhase.Outage, host.Settle().Phase);
            True(host.Problems.Single().Message.Contains("cable cut"));
            host.Server = request => host.Stream.Fail(request.Id, null);
            host.Until(step => step.Requests.Count > 0);
            host.Server = host.Serve;
            Equal(1280, host.Until(step => step.Phase == StreamPhase.Final, From(80)).Points);
        }
    }

    public static void GivesUpWhenToldTo()
    {
        using (var host = new Host(Remote))
        {
            host.Server = request => host.Stream.Fail(request.Id, "bad certificate", retry: false);
            Items(new object[] { host.Settle().Phase, host.Requests.Count }, StreamPhase.Failed, 1);
        }
    }

    public static void CancelsWhatGetsNoAnswer()
    {
        using (var host = new Host(Remote))
        {
            host.Server = request => { };
            host.Until(step => step.Cancels.Count > 0);
            Items(host.Cancels, host.Requests[0].Id);
            host.Server = request => host.Requests.Append(request).ToList().ForEach(host.Serve);
            Equal(1280, host.Until(step => step.Phase == StreamPhase.Final, From(80)).Points);
            Equal(5, host.Added.Count);
        }
    }

    public static void ReportsProblems()
    {
        using (var host = new Host("https://tiles.test/holes.json"))
        {
            var step = host.Settle();
            Items(new object[] { step.Phase, step.Points, step.FailedCount }, StreamPhase.Final, 256, 2);
            Items(host.Problems.Select(problem => $"{problem.Status}/{problem.Warning}/{problem.HttpStatus}"),
                "/MissingProperty/0", "IO/None/404", "IO/None/404");
            True(host.Problems.Any(problem => problem.ToString().Contains("missing.pnts")));
        }
        using (var host = new Host("absent.json")) Equal(StreamPhase.Failed, host.Settle().Phase);
    }

    public static void RefusesBadArguments()
    {
        Throws<ArgumentNullException>(() => PointStream.Open(null));
        Throws<ArgumentOutOfRangeException>(() => PointStream.Open(Local, new StreamOptions { MaxMemory = -1 }));
        var field = new VertexField(PointAttribute.Position, NumberType.F32, 0);
        Fails(Status.InvalidArgument, "stride", () => PointStream.Open(Local, new StreamOptions { Fields = new[] { field }, Stride = 4 }));
        using (var stream = PointStream.Open(Remote))
        {
            var request = stream.Update(null, 0).Requests.Single();
            Throws<ArgumentOutOfRangeException>(() => stream.Respond(request.Id, -1, null));
            Fails(Status.InvalidArgument, "status", () => stream.Respond(request.Id, 70000, null));
            Fails(Status.InvalidArgument, "0", () => stream.Work(StreamTaskId.None));
        }
    }

    static T With<T>(string location, StreamOptions options, Func<Host, T> look)
    {
        using (var host = new Host(location, options)) return look(host);
    }

    public static void TakesEachFlag()
    {
        foreach (bool isSet in new[] { false, true })
        {
            Equal(isSet, With(Local, new StreamOptions { EarthCentered = isSet }, host => host.Settle().IsEarthCentered));
            Equal(isSet, With("projected.pnts", new StreamOptions { EarthCentered = isSet ? true : (bool?)null }, host => host.Settle().IsEarthCentered));
            Equal(isSet ? 256 : 1280, With(Local, new StreamOptions { TrustGeometricErrors = isSet }, host => host.Settle(From(200)).Points));
            Equal(isSet ? 1 : 2, With("site/holes.json", new StreamOptions { AllowOutsideFiles = isSet }, host => host.Settle().FailedCount));
            Equal(isSet ? -2 : 3, With("z-up.json", new StreamOptions { GltfZUp = isSet }, host => Math.Round(host.Settle().Anchor.Z)));
            Equal(isSet ? 128 : 188, With("line.glb", new StreamOptions { GltfSrgb = isSet }, host => host.Meshes[host.Settle().Draws[0].Mesh][12]));
        }
        Equal(1280, With("pak://site/tileset.json", new StreamOptions { AllowAnyScheme = true }, host => host.Settle().Points));
    }

    public static void TakesEachLimit()
    {
        Func<Host, Func<StreamStep, int>, int> most = (host, count) => Enumerable.Range(0, 50).Max(_ => count(host.Frame(From(80))));
        foreach (int limit in new[] { 0, 1 })
        {
            Equal(limit == 1, With(Remote, new StreamOptions { MaxRequests = limit }, host => most(host, step => step.Requests.Count)) == 1);
            Equal(limit == 1, With(Remote, new StreamOptions { MaxUpload = limit }, host => most(host, step => step.Added.Count)) == 1);
        }
        using (var host = new Host(Local, new StreamOptions { MaxTreeMemory = 10 }))
            Items(new object[] { host.Settle().Phase, host.Problems.Single().Status }, StreamPhase.Failed, Status.Limit);
    }

    public static void RemovesMeshesToStayWithinItsMemory()
    {
        // With vertices this large, the budget holds three tiles of the five.
        var options = new StreamOptions { Stride = 1024, MaxMemory = 1000000 };
        using (var host = new Host(Local, options))
        {
            host.Stream.SetAnchor(Ground);
            foreach (int corner in new[] { 0, 1, 2, 3 })
            {
                var view = From(10);
                view.Position = new Double3(corner % 2 * 32 - 16, corner / 2 * 32 - 16, 10);
                Equal(512, host.Settle(view).Points);
            }
            var gone = host.Added.First(mesh => !host.Meshes.ContainsKey(mesh.Id));
            Fails(Status.NotFound, "no mesh", () => host.Stream.OpenTile(gone.Id));
            var step = host.Settle();
            True(step.IsLimitedByMemory && step.Memory <= options.MaxMemory);
        }
    }

    public static void WorkersRunOnOtherThreads()
    {
        using (var host = new Host(Remote))
        {
            int running = 0;
            host.Run = task =>
            {
                Interlocked.Increment(ref running);
                ThreadPool.QueueUserWorkItem(_ =>
                {
                    task();
                    Interlocked.Decrement(ref running);
                });
            };
            var last = host.Until(step =>
            {
                // Updates go on while workers decode, but the clock waits for them.
                host.Tick = Volatile.Read(ref running) > 0 ? 0 : 0.1;
                Thread.Yield();
                return step.Phase != StreamPhase.Loading;
            }, From(80));
            Equal(PictureFromDisk(), host.Picture(last));
        }
    }

    public static void ASteadyFrameMakesNoGarbage()
    {
        using (var host = new Host(Ion))
        {
            host.Settle();
            var views = new[] { From(80), From(90) };
            long before = 0, seen = 0;
            for (int frame = 0; frame < 102; frame++)
            {
                if (frame == 2) before = GC.GetAllocatedBytesForCurrentThread();
                host.Seconds += 0.01;
                var step = frame % 2 == 0 ? host.Stream.Update(views, host.Seconds) : host.Stream.Update(From(80 + frame / 10.0), host.Seconds);
                foreach (var request in step.Requests) seen--;
                foreach (var job in step.Jobs) seen--;
                foreach (var mesh in step.Added) seen--;
                foreach (var draw in step.Draws) seen += (long)Math.Round(draw.Matrix[0, 0]);
                foreach (var credit in step.Attributions) seen += Math.Sign(credit.Html.Length);
                seen += step.Cancels.Count + step.Removed.Count + step.Problems.Count;
                if (host.Stream.Pick(DownAt(3, 1)).HasValue) seen++;
            }
            Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
            Equal(102 * (5 + 2 + 1), seen);
        }
    }
}
