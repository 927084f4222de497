using System;
using System.Linq;
using Pnts;
using static Check;
using static Host;

static class Styles
{
    // Hides the third point of properties.pnts, whose row is not open.
    const string Doors = @"{
        ""show"": ""${open}"",
        ""color"": ""rgba(${pair}[0] * 10, 0, 255, 0.2)"",
        ""pointSize"": ""abs(${höhe})"",
        ""meta"": {""名"": ""${name}"", ""when"": ""${POSITION_ABSOLUTE}.x + ${tiles3d_tileset_time}"", ""broken"": ""-${name}""}
    }";

    const string EveryNth = @"{""show"": ""${serial} % ${tiles3d_tileset_time} === 0"", ""pointSize"": 3, ""meta"": {""y"": ""${POSITION_ABSOLUTE}.y""}}";

    static Tile Styled(string path, string json, Double4x4? transform = null, StyleOptions options = default(StyleOptions))
    {
        using (var style = Style.Open(json))
        using (var tile = Tile.OpenFile(path))
            return style.Apply(tile, transform, options);
    }

    public static void HidesColoursAndSizes()
    {
        using (var styled = Styled("properties.pnts", Doors))
        {
            Items(styled.GetWarnings());
            Items(styled.SourceIndices().ToArray<int>(), 0, 1, 3);
            Items(styled.PointSizes().ToArray<float>(), 4, 1.5, 4);
            Items(styled.Colors().ToArray<byte>().Take(8), 50, 0, 255, 51, 10, 0, 255, 51);
            Items(styled.FindProperty("höhe").ByPoint().ToArray<double>(), -4, 1.5, -4);
            True(styled.Has(PointAttribute.PointSize));
            Equal("pointSize", styled.GetSemantic(PointAttribute.PointSize));
            Fails(Status.Conversion, "1.5", () => styled.PointSizes().ToArray<int>());

            var vertex = new byte[6];
            var size = new VertexField(PointAttribute.PointSize, NumberType.F32, 0);
            styled.ReadVertices(2, 1, new[] { size, new VertexField(PointAttribute.SourceIndex, NumberType.U16, 4) }, vertex);
            Items(new[] { BitConverter.ToSingle(vertex, 0), BitConverter.ToUInt16(vertex, 4) }, 4, 3);
        }
    }

    public static void APlainTileHasIndicesAndNoSizes()
    {
        using (var tile = Tile.OpenFile("line.pnts"))
        {
            Items(tile.SourceIndices().ToArray<uint>(), 0, 1, 2, 3);
            True(tile.Has(PointAttribute.SourceIndex) && !tile.Has(PointAttribute.PointSize));
            Fails(Status.NotFound, "size", () => tile.PointSizes().ToArray<float>());
        }
    }

    public static void TakesATransformAndEachOption()
    {
        const string sweep = @"{""show"": ""${POSITION_ABSOLUTE}.x < ${tiles3d_tileset_time}""}";
        using (Style moving = Style.Open(sweep), still = Style.Open("{}")) True(moving.UsesTime && !still.UsesTime);
        using (var styled = Styled("line.pnts", sweep)) Items(styled.SourceIndices().ToArray<int>());
        using (var styled = Styled("line.pnts", sweep, Translation(100, 0, 0), new StyleOptions { Time = 102 }))
            Items(styled.SourceIndices().ToArray<int>(), 0, 1);
        using (var styled = Styled("line.pnts", sweep, options: new StyleOptions { Time = 3, KeepHidden = true }))
            Items(styled.Colors().ToArray<byte>().Where((_, i) => i % 4 == 3), 255, 255, 255, 0);
        using (var styled = Styled("quantized.pnts", @"{""color"": ""color('cyan')""}", options: new StyleOptions { Multiply = true }))
            Items(styled.Colors().ToArray<byte>().Take(4), 0, 128, 0, 64);
    }

    public static void GivesMeta()
    {
        using (var style = Style.Open(Doors))
        using (var tile = Tile.OpenFile("properties.pnts"))
        {
            Items(Enumerable.Range(0, 3).Select(point => style.GetMeta("名", tile, point)), "", "a\0é", "null");
            Equal("103.5", style.GetMeta("when", tile, 3, Translation(100, 0, 0), new StyleOptions { Time = 0.5 }));
            Fails(Status.NotFound, "where", () => style.GetMeta("where", tile, 0));
            Fails(Status.Conversion, "meta.broken", () => style.GetMeta("broken", tile, 0));
            Fails(Status.InvalidArgument, "point", () => style.GetMeta("when", tile, 4));
        }
    }

    public static void Warns()
    {
        using (var styled = Styled(Sample, @"{""show"": ""${classification} > 2""}"))
        {
            var warnings = styled.GetWarnings();
            Items(warnings.Select(warning => warning.Code), WarningCode.StyleNameMissing, WarningCode.StyleFailed);
            True(warnings[0].Message.Contains("Classification") && styled.PointCount == 2000);
        }
    }

    public static void RefusesBadArguments()
    {
        Throws<ArgumentNullException>(() => Style.Open(null));
        Fails(Status.Malformed, "", () => Style.Open(""));
        Fails(Status.Malformed, "show, column 9", () => Style.Open(@"{""show"": ""${höhe} == 1""}"));
        using (var style = Style.Open(Doors))
        {
            var tile = Tile.OpenFile("properties.pnts");
            Throws<ArgumentNullException>(() => style.Apply(null));
            Throws<ArgumentNullException>(() => style.GetMeta(null, tile, 0));
            Throws<ArgumentNullException>(() => style.GetMeta("when", null, 0));
            Throws<ArgumentOutOfRangeException>(() => style.GetMeta("when", tile, -1));
            tile.Dispose();
            Equal("Tile", Throws<ObjectDisposedException>(() => style.Apply(tile)).ObjectName);
            Equal("Tile", Throws<ObjectDisposedException>(() => style.GetMeta("when", tile, 0)).ObjectName);
        }
    }

    public static void RestylesAStream()
    {
        using (var host = new Host(Remote))
        using (var style = Style.Open(EveryNth))
        {
            string plain = host.Picture(host.Settle());
            int requests = host.Requests.Count;
            host.Stream.SetStyle(style, new StyleOptions { Time = 4 });
            Items(new[] { host.Settle().Points, host.Meshes.Count }, 1280 / 4, 5);

            var hit = host.Stream.Pick(new PickRay { Origin = new Double3(9, 1, 50), Direction = new Double3(0, 0, -1), Radius = 0.25 }).Value;
            using (var tile = host.Stream.OpenTile(hit.Mesh))
            {
                Equal(4, tile.SourceIndices().ToArray<int>()[hit.Index]);
                Equal("6378239", style.GetMeta("y", tile, hit.Index, host.Added.Single(mesh => mesh.Id == hit.Mesh).TileTransform));
            }

            host.Stream.SetStyle(null);
            Equal(plain, host.Picture(host.Settle()));
            Items(new[] { host.Requests.Count, host.Problems.Count }, requests, 0);
        }
    }

    static float[] Floats(byte[] bytes) =>
        Enumerable.Range(0, bytes.Length / 4).Select(i => BitConverter.ToSingle(bytes, 4 * i)).ToArray();

    public static void AStreamKeepsADisposedStyleAndWarnsOnce()
    {
        var fields = new[] { new VertexField(PointAttribute.PointSize, NumberType.F32, 0) };
        using (var host = new Host(Local, new StreamOptions { Fields = fields }))
        {
            var style = Style.Open(@"{""pointSize"": ""${Serial} === undefined ? 3 : 9"", ""colour"": 1}");
            host.Stream.SetStyle(style);
            Fails(Status.InvalidArgument, "hidden", () => host.Stream.SetStyle(style, new StyleOptions { KeepHidden = true }));
            style.Dispose();
            Equal("Style", Throws<ObjectDisposedException>(() => host.Stream.SetStyle(style)).ObjectName);

            Equal(1280, host.Settle().Points);
            Items(host.Meshes.Values.SelectMany(Floats).Distinct(), 3);
            Items(host.Problems.Select(problem => problem.Warning), WarningCode.StyleKeyIgnored, WarningCode.StyleNameMissing);
            host.Dispose();
            Equal("PointStream", Throws<ObjectDisposedException>(() => host.Stream.SetStyle(null)).ObjectName);
        }
    }

    public static void SettingAStyleMakesNoGarbage()
    {
        using (var stream = PointStream.Open(Local))
        using (var style = Style.Open(EveryNth))
        {
            stream.SetStyle(style);
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int frame = 0; frame < 100; frame++) stream.SetStyle(style, new StyleOptions { Time = frame });
            Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        }
    }
}
