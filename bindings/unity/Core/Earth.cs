using System;
using System.Runtime.InteropServices;
using Pnts.Native;
using static Pnts.Native.NativeMethods;

namespace Pnts
{
    /// <summary>Earth-centred coordinates, which are in metres.</summary>
    public static unsafe class Earth
    {
        /// <summary>The Earth-centred coordinates of a place.</summary>
        public static Double3 FromGeodetic(Geodetic place)
        {
            Library.Require();
            var raw = new pnts_geodetic { longitude = place.Longitude, latitude = place.Latitude, height = place.Height };
            Double3 point;
            pnts_error error;
            pnts_from_geodetic(&raw, (UIntPtr)1, (double*)&point, &error);
            error.ThrowIfFailed();
            return point;
        }

        /// <summary>The place of an Earth-centred point. One less than half the Earth's radius from its centre is refused.</summary>
        public static Geodetic ToGeodetic(Double3 point)
        {
            Library.Require();
            pnts_geodetic place;
            pnts_error error;
            pnts_to_geodetic((double*)&point, (UIntPtr)1, &place, &error);
            error.ThrowIfFailed();
            return new Geodetic(place.longitude, place.latitude, place.height);
        }

        /// <summary>The Earth-centred coordinates of many places, three numbers for each.</summary>
        public static double[] FromGeodetic(ReadOnlySpan<Geodetic> places)
        {
            Library.Require();
            var xyz = new double[Interop.Length(3 * (ulong)places.Length)];
            pnts_error error;
            fixed (Geodetic* input = &MemoryMarshal.GetReference(places))
            fixed (double* output = xyz)
                pnts_from_geodetic((pnts_geodetic*)input, (UIntPtr)places.Length, output, &error);
            error.ThrowIfFailed();
            return xyz;
        }

        /// <summary>The places of many points, with three numbers each, as <see cref="Tile.Positions"/> gives them.</summary>
        public static Geodetic[] ToGeodetic(ReadOnlySpan<double> xyz)
        {
            Library.Require();
            if (xyz.Length % 3 != 0) throw new ArgumentException("It takes three numbers a point.", nameof(xyz));
            var places = new Geodetic[xyz.Length / 3];
            pnts_error error;
            fixed (double* input = &MemoryMarshal.GetReference(xyz))
            fixed (Geodetic* output = places)
                pnts_to_geodetic(input, (UIntPtr)places.Length, (pnts_geodetic*)output, &error);
            error.ThrowIfFailed();
            return places;
        }

        /// <summary>
        /// Whether data around a point is probably Earth-centred. A tile does not say, so let your users overrule this.
        /// For a tileset, use <see cref="Tileset.IsEarthCentered"/>.
        /// </summary>
        public static bool IsEarthCentered(Double3 point)
        {
            Library.Require();
            return pnts_is_earth_centered((double*)&point) != 0;
        }
    }

    /// <summary>A place on Earth.</summary>
    [Serializable]
    public struct Geodetic
    {
        /// <summary>In degrees east.</summary>
        public double Longitude;

        /// <summary>In degrees north, from -90 to 90.</summary>
        public double Latitude;

        /// <summary>In metres above the WGS 84 ellipsoid, which lies up to 100 m from sea level.</summary>
        public double Height;

        /// <summary>From its coordinates.</summary>
        public Geodetic(double longitude, double latitude, double height)
        {
            Longitude = longitude;
            Latitude = latitude;
            Height = height;
        }

        /// <summary>As "(longitude, latitude, height)".</summary>
        public override string ToString() => FormattableString.Invariant($"({Longitude:R}, {Latitude:R}, {Height:R})");
    }
}
