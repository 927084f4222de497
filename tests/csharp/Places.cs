using System;
using System.Linq;
using Pnts;
using static Check;

static class Places
{
    public static void ConvertsBothWays()
    {
        Near(Host.Ground, Earth.FromGeodetic(new Geodetic(90, 0, 100)));
        var place = Earth.ToGeodetic(Earth.FromGeodetic(new Geodetic(8.5, 47.4, 400)));
        Near(new Double3(8.5, 47.4, 400), new Double3(place.Longitude, place.Latitude, place.Height), 1e-6);
        Equal("(8.5, 47.4, 400)", new Geodetic(8.5, 47.4, 400).ToString());
        Fails(Status.InvalidArgument, "", () => Earth.FromGeodetic(new Geodetic(0, 91, 0)));
        Fails(Status.InvalidArgument, "", () => Earth.ToGeodetic(new Double3(1, 2, 3)));
    }

    public static void ConvertsMany()
    {
        double[] xyz = Earth.FromGeodetic(new[] { new Geodetic(0, 0, 0), new Geodetic(90, 0, 100) });
        Items(xyz.Select(number => (long)Math.Round(number)), 6378137, 0, 0, 0, 6378237, 0);
        Items(Earth.ToGeodetic(xyz).Select(place => (long)Math.Round(place.Longitude + place.Height)), 0, 190);
        Items(Earth.ToGeodetic(Earth.FromGeodetic(new Geodetic[0])));
        Throws<ArgumentException>(() => Earth.ToGeodetic(new double[4]));
    }

    public static void KnowsWhatIsEarthCentered()
    {
        True(Earth.IsEarthCentered(Earth.FromGeodetic(new Geodetic(8.5, 47.4, 400))));
        // On the equator only the tileset's transform can tell.
        True(!Earth.IsEarthCentered(Host.Ground));
        using (Tileset site = Tileset.OpenFile(Host.Local), city = Tileset.OpenFile("city/tileset.json"))
            Items(new[] { site.IsEarthCentered, city.IsEarthCentered }, true, false);
    }
}
