using System.Linq;
using Pnts;
using static Check;

static class Gltf
{
    static double[] LastPoint(Tile tile, Double4x4 transform) => tile.Positions(transform).ToArray<double>().Skip(6).ToArray();

    public static void ReadsLikeAnyTile()
    {
        using (var tile = Tile.OpenFile("sub folder/split.gltf"))
        {
            Items(LastPoint(tile, Double4x4.Identity), 2, 4, 6);
            Items(tile.Colors().ToArray<byte>().Take(4), 188, 0, 255, 255);
            Equal("COLOR_0", tile.GetSemantic(PointAttribute.Color));
            Fails(Status.Conversion, "", () => tile.GetView(PointAttribute.Color));

            var kind = tile.FindProperty("kind");
            True(kind.Kind == PropertyKind.String && kind.Type == NumberType.U16);
            Items(kind.GetStrings(0, 3), "Roof", "Ground", "Roof");
            Equal("Ground", kind.GetString(1));
            Items(kind.ByPoint().ToArray<int>(), 6, 2, 6);
            Items(tile.FindProperty("level").ByPoint().ToArray<float>(), 1, float.NaN, 3);
        }
    }

    public static void SaysWhatTheFileIs()
    {
        foreach (string name in new[] { "line.pnts", "line.glb", "meshopt.glb" })
            using (var tile = Tile.OpenFile(name))
                Items(new[] { tile.GetInfo().IsGltf, tile.GetInfo().IsMeshopt }, name != "line.pnts", name == "meshopt.glb");
        Fails(Status.Unsupported, "no points", () => Tile.OpenFile("mesh.gltf"));
    }

    public static void OverridesTheAxesAndTheColours()
    {
        foreach (bool zUp in new[] { false, true })
            using (var tile = Tile.OpenFile("line.glb", new TileOptions { GltfZUp = zUp, GltfSrgb = !zUp }))
            {
                Equal(zUp ? -4 : 6, LastPoint(tile, Double4x4.Identity)[2]);
                Equal(zUp ? 188 : 128, tile.Colors().ToArray<byte>()[0]);
            }
    }

    public static void ATilesetTurnsItsContents()
    {
        using (var tileset = Tileset.OpenFile("z-up.json", new TilesetOptions { GltfZUp = true }))
        {
            var content = tileset.EnumerateContents().Single();
            byte[] bytes = tileset.Read(content);
            Equal(ContentKind.PointCloud, tileset.Supply(content, bytes));
            using (var tile = Tile.Open(bytes)) Items(LastPoint(tile, tileset.GetContent(content).Transform), 2, 6, -4);
        }
    }

    public static void AWalkThatIsCutShortSaysSo()
    {
        using (var tileset = Tileset.OpenFile("endless.json"))
        {
            foreach (var content in tileset.EnumerateContents()) tileset.Supply(content, tileset.Read(content));
            True(tileset.GetWarnings().Any(warning => warning.Code == WarningCode.MemoryLimit));
        }
    }
}
