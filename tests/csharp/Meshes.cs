using System;
using System.Linq;
using Pnts;
using static Check;

// The part of making a Unity mesh that needs no Unity.
static class Meshes
{
    static Double4x4 Centered(Tile tile, Coordinates coordinates) => MeshPlan.FrameAt(MeshPlan.Center(tile), coordinates).Transform();

    static byte[] Vertices(Tile tile, int stride)
    {
        var bytes = new byte[tile.PointCount * stride];
        var fields = MeshPlan.Fields(tile.Has(PointAttribute.Normal));
        tile.ReadVertices(0, tile.PointCount, fields, bytes, 0, Centered(tile, Coordinates.Detect));
        return bytes;
    }

    public static void AnEarthCenteredTileStandsUpright()
    {
        using (var tile = Tile.OpenFile(Sample))
        {
            // The last point is on the tower's south wall, 9.5 m above the point 95 before it.
            var bytes = Vertices(tile, 28);
            Func<int, int, float> number = (point, index) => BitConverter.ToSingle(bytes, 28 * point + 4 * index);
            for (int axis = 0; axis < 3; axis++)
            {
                Near(axis == 1 ? 9.5 : 0, number(1999, axis) - number(1904, axis));
                Near(0, number(1999, axis), 20);
                Near(axis == 2 ? -1 : 0, number(1999, 3 + axis));
            }
            Items(bytes.Skip(28 * 1999 + 24), 190, 80, 60, 255);
            Equal(1, Centered(tile, Coordinates.Local)[1, 2]);
        }
    }

    public static void ALocalOrProjectedTileSwapsItsAxes()
    {
        foreach (string path in new[] { "line.pnts", "projected.pnts", "northern.pnts" })
            using (var tile = Tile.OpenFile(path))
            {
                var bytes = Vertices(tile, 16);
                Items(new[] { 48, 52, 56 }.Select(offset => BitConverter.ToSingle(bytes, offset)), 1.5, 4.5, 3);
                Items(bytes.Skip(60), 255, 255, 255, 255);
            }
        using (var tile = Tile.OpenFile("projected.pnts")) Near(0, Centered(tile, Coordinates.EarthCentered)[1, 2]);
    }

    public static void ATileWithNoFinitePointStillHasAFrame()
    {
        using (var tile = Tile.OpenFile("nowhere.pnts")) Equal(0, Centered(tile, Coordinates.Detect)[0, 3]);
    }
}
