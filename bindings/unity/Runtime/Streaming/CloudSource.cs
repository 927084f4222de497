using System;
using System.Text.RegularExpressions;

namespace Pnts
{
    /// <summary>The settings of a <see cref="PointCloud"/> that a stream is opened with, and cannot change.</summary>
    internal struct CloudSource
    {
        public string Url, Authorization, IonToken, IonServer;
        public int IonAsset, MaxMemoryMB;
        public Coordinates Coordinates;
        public bool GltfZUp, GltfSrgb;

        const long Mebibyte = 1 << 20;

        public bool IsEmpty => IonAsset == 0 && Tidy(Url) == "";

        public bool IsSameAs(CloudSource other) =>
            Url == other.Url && Authorization == other.Authorization && IonAsset == other.IonAsset && IonToken == other.IonToken &&
            IonServer == other.IonServer && MaxMemoryMB == other.MaxMemoryMB && Coordinates == other.Coordinates &&
            GltfZUp == other.GltfZUp && GltfSrgb == other.GltfSrgb;

        /// <param name="folder">What a relative path is inside. On Android it is a URL into the application's archive.</param>
        public PointStream Open(string folder)
        {
            if (MaxMemoryMB <= 0) throw new ArgumentException($"Max Memory MB is {MaxMemoryMB}, and must be above 0.");
            string location = IonAsset != 0 ? Endpoint() : Inside(folder, Tidy(Url));
            // In a header, the token stays out of whatever logs URLs.
            string authorization = IonAsset == 0 ? Authorization : Tidy(IonToken) == "" ? null : $"Bearer {Tidy(IonToken)}";
            return PointStream.Open(location, new StreamOptions
            {
                Axes = Axes.Unity,
                Fields = PointBuffers.Fields,
                Authorization = string.IsNullOrEmpty(authorization) ? null : authorization,
                MaxMemory = MaxMemoryMB * Mebibyte,
                MaxUpload = 4 * Mebibyte,
                EarthCentered = Coordinates == Coordinates.Detect ? (bool?)null : Coordinates == Coordinates.EarthCentered,
                AllowAnyScheme = location.StartsWith("jar:", StringComparison.Ordinal),
                GltfZUp = GltfZUp,
                GltfSrgb = GltfSrgb,
            });
        }

        string Endpoint()
        {
            if (Tidy(Url) != "") throw new ArgumentException("There is both a Url and an Ion Asset. Clear one of them.");
            if (IonAsset < 0) throw new ArgumentException($"Ion Asset is {IonAsset}, and must be an asset's number or 0.");
            if (!Regex.IsMatch(Tidy(IonServer), "^https?://", RegexOptions.IgnoreCase))
                throw new ArgumentException("Ion Server must start with https:// or http://.");
            return FormattableString.Invariant($"{Tidy(IonServer).TrimEnd('/')}/v1/assets/{IonAsset}/endpoint");
        }

        // A colon ends a scheme or a drive.
        static string Inside(string folder, string location) =>
            Regex.IsMatch(location, @"^([/\\]|[A-Za-z][A-Za-z0-9+.-]*:)") ? location : $"{folder}/{location}";

        // What is pasted often has a line's end, or the quotes that Windows puts around a path.
        static string Tidy(string text) => (text ?? "").Trim().Trim('"');
    }
}
