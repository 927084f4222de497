using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text;
using Pnts;
using static Check;

static class Tilesets
{
    const string City = "city/tileset.json";

    // Looks down on the city.
    static Viewpoint From(double height) => new Viewpoint
    {
        Position = new Double3(1000, 0, height),
        Direction = new Double3(0, 0, -1),
        Up = new Double3(0, 1, 0),
        VerticalFov = 1,
        ViewportWidth = 1200,
        ViewportHeight = 800,
    };

    // Loads until the picture is final.
    static TileSelection Settle(Tileset tileset, TileSelector selector, Viewpoint view, List<Status> failures = null)
    {
        while (true)
        {
            var selection = selector.Select(view);
            if (selection.Loads.Count == 0) return selection;
            foreach (var load in selection.Loads)
            {
                try
                {
                    byte[] bytes = tileset.Read(load.Content);
                    if (tileset.Supply(load.Content, bytes) == ContentKind.Tileset) continue;
                    using (var tile = Tile.Borrow(bytes)) tileset.SetState(load.Content, ContentState.Ready, tile.PointCount);
                }
                catch (PntsException error)
                {
                    failures?.Add(error.Status);
                    tileset.SetState(load.Content, ContentState.Failed);
                }
            }
        }
    }

    public static void StreamsAsTheCameraMoves()
    {
        using (var tileset = Tileset.OpenFile(City))
        using (var selector = new TileSelector(tileset))
        {
            var first = selector.Select(From(10050)).Loads.Single();
            Equal("root.pnts", tileset.GetUri(first.Content));
            Equal(double.MaxValue, first.Priority);
            tileset.SetState(first.Content, ContentState.Loading);
            Equal(1, selector.Select(From(10050)).LoadingCount);
            tileset.SetState(first.Content, ContentState.Ready, 4);

            var draw = selector.Select(From(10050), Translation(0, 5, 0)).Draws.Single();
            Items(new object[] { draw.Content, draw.Tile, draw.Transform[0, 3], draw.Transform[1, 3], draw.GeometricError, draw.Distance },
                first.Content, tileset.Root, 1000, 5, 10, 10000);
            Near(50, draw.Spacing, 25);

            var failures = new List<Status>();
            var near = Settle(tileset, selector, From(60), failures);
            Items(new object[] { near.Draws.Count, near.Points, near.IsLimited }, 4, 22, false);
            Items(failures.OrderBy(status => status), Status.IO, Status.IO, Status.Truncated, Status.Unsupported);
            True(!tileset.TryEvict(0, out var evicted));

            var frugal = From(60);
            frugal.MaxPoints = 5;
            True(selector.Select(frugal).IsLimited);

            selector.Select(From(10050));
            True(!tileset.TryEvict(18, out evicted));
            int count = 0;
            for (; tileset.TryEvict(0, out evicted); count++) Equal(ContentState.Unloaded, tileset.GetContent(evicted).State);
            Equal(3, count);
            var root = tileset.GetContent(first.Content);
            Items(new object[] { root.State, root.Points, root.IsWanted, root.Tile }, ContentState.Ready, 4, true, tileset.Root);
        }
    }

    public static void TakesEachSettingOfTheViewpoint()
    {
        using (var tileset = Tileset.OpenFile(City))
        using (var selector = new TileSelector(tileset))
        {
            Func<Viewpoint, int> drawn = viewpoint => Settle(tileset, selector, viewpoint).Draws.Count;
            Viewpoint coarse = From(60), clipped = From(60), far = From(5000), flat = From(10050);
            coarse.MaxScreenError = 1e6;
            coarse.PreloadSiblings = true;
            clipped.NearDistance = 200;
            far.FarDistance = 100;
            flat.VerticalFov = 0;
            flat.OrthographicHeight = 20;
            Items(new[] { coarse, clipped, far, flat }.Select(drawn), 1, 0, 0, 4);
            Fails(Status.InvalidArgument, "", () => selector.Select(From(double.NaN)));
        }
    }

    public static void SelectingMakesNoGarbage()
    {
        using (var tileset = Tileset.OpenFile(City))
        using (var selector = new TileSelector(tileset))
        {
            Settle(tileset, selector, From(60));
            double distance = 0;
            long before = 0;
            for (int frame = 0; frame < 100; frame++)
            {
                if (frame == 1) before = GC.GetAllocatedBytesForCurrentThread();
                foreach (var draw in selector.Select(From(60), Double4x4.Identity).Draws) distance += draw.Distance;
            }
            Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
            True(distance > 0);
        }
    }

    public static void WalksTheTree()
    {
        using (var tileset = Tileset.OpenFile(City))
        {
            var root = tileset.GetTile(tileset.Root);
            Items(new object[] { root.Parent, root.Depth, root.Refine, root.VolumeKind, root.GeometricError, root.Transform[0, 3], root.BoxCenter },
                TileId.None, 0, Refine.Add, VolumeKind.Box, 10, 1000, "(1000, 0, 0)");
            Items(root.BoxHalfAxes.Select(axis => Math.Abs(axis.X + axis.Y + axis.Z)), 50, 50, 50);

            var second = tileset.GetTile(root.FirstChild).NextSibling;
            Items(tileset.EnumerateContents(second).Select(content => tileset.GetContent(content).IsEmbedded), true, false);
            Items(tileset.EnumerateContents(second).Select(content => tileset.Supply(content, tileset.Read(content))),
                ContentKind.PointCloud, ContentKind.Composite);

            var uris = new List<string>();
            foreach (var content in tileset.EnumerateContents())
            {
                uris.Add(tileset.GetUri(content));
                if (uris.Last().EndsWith(".json")) tileset.Supply(content, tileset.Read(content));
            }
            Items(new object[] { uris.Count, uris.Last() }, 9, "block/a%20leaf.pnts");

            var external = tileset.GetContent(tileset.EnumerateContents(root.FirstChild).Single());
            var block = tileset.GetTile(external.ExternalRoot);
            Items(new object[] { block.Parent, block.Depth, block.Refine, block.VolumeKind, external.Transform[0, 3] },
                root.FirstChild, 2, Refine.Replace, VolumeKind.Sphere, 1000);

            var top = tileset.EnumerateContents(tileset.Root).Single();
            Items(tileset.GetDistancesOutside(top, new double[] { 1000, 0, 0, 1057, 0, 0 }).Select(d => Math.Round(d, 6)), 0, 7);
            Throws<ArgumentException>(() => tileset.GetDistancesOutside(top, new double[4]));
            Fails(Status.InvalidArgument, "", () => tileset.GetTile(TileId.None));
        }
    }

    public static void LeavesFetchingToTheHost()
    {
        using (var tileset = Tileset.Open(File.ReadAllBytes(City), "https://example.com/zürich/tileset.json?key=1"))
        {
            var content = tileset.EnumerateContents(tileset.Root).Single();
            Equal("https://example.com/zürich/root.pnts?key=1", tileset.GetUri(content));
            Fails(Status.Unsupported, "root.pnts", () => tileset.Read(content));
            Fails(Status.Unsupported, "HTML", () => tileset.Supply(content, Encoding.UTF8.GetBytes("<!DOCTYPE html><html></html>")));
            Equal(ContentState.Failed, tileset.GetContent(content).State);
            Items(tileset.GetWarnings());
        }
        using (var tileset = Tileset.Open(Encoding.UTF8.GetBytes(File.ReadAllText(City).Replace("\"refine\":\"ADD\",", "")), ""))
            True(tileset.GetWarnings().Single(w => w.Code == WarningCode.MissingProperty).Message.Contains("refine"));
    }

    public static void TakesOptions()
    {
        Fails(Status.Limit, "", () => Tileset.OpenFile(City, new TilesetOptions { MaxMemory = 10 }));
        using (var tileset = Tileset.OpenFile(City, new TilesetOptions { AllowOutsideFiles = true }))
        {
            var outside = tileset.EnumerateContents().Single(content => tileset.GetUri(content) == "../line.pnts");
            True(tileset.Read(outside).SequenceEqual(File.ReadAllBytes("line.pnts")));
        }
    }

    public static void FreesExternalTilesetsOnlyIfAsked()
    {
        foreach (bool isAsked in new[] { false, true })
            using (var tileset = Tileset.OpenFile(City, new TilesetOptions { FreeUnused = isAsked }))
            using (var selector = new TileSelector(tileset))
            {
                var everything = From(10050);
                everything.FullDetail = true;
                Equal(4, Settle(tileset, selector, everything).Draws.Count);
                selector.Select(From(10050));
                while (tileset.TryEvict(0, out var unused)) { }
                Equal(isAsked ? 8 : 9, tileset.EnumerateContents().Count());
            }
    }

    public static void ASelectorMayOutliveItsTileset()
    {
        var tileset = Tileset.OpenFile(City);
        var selector = new TileSelector(tileset);
        tileset.Dispose();
        Equal(1, selector.Select(From(10050)).Loads.Count);
        selector.Dispose();
        Throws<ObjectDisposedException>(() => selector.Select(From(10050)));
        Throws<ObjectDisposedException>(() => new TileSelector(tileset));
    }
}
