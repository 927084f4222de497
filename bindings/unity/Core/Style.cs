using System;
using System.Text;
using Pnts.Native;
using static Pnts.Native.NativeMethods;

namespace Pnts
{
    /// <summary>
    /// A style in the 3D Tiles Styling language, which hides, colours and sizes points. It never changes, and any number
    /// of threads may use it.
    /// </summary>
    public sealed unsafe class Style : IDisposable
    {
        internal readonly Handle Handle = new Handle(nameof(Style), style => pnts_style_close((pnts_style*)style));

        Style() { }

        /// <summary>Parses a style's JSON. A syntax error is <see cref="Status.Malformed"/>, and names the key and the column.</summary>
        public static Style Open(string json)
        {
            if (json == null) throw new ArgumentNullException(nameof(json));
            byte[] bytes = Encoding.UTF8.GetBytes(json);
            var style = new Style();
            pnts_style* opened;
            pnts_error error;
            fixed (byte* utf8 = bytes) pnts_style_open(utf8, (UIntPtr)bytes.Length, &opened, &error);
            style.Handle.Own(opened, &error);
            return style;
        }

        /// <summary>Frees the style. The tiles that it has made, and a stream that has it, are not affected.</summary>
        public void Dispose() => Handle.Dispose();

        /// <summary>Whether it reads <see cref="StyleOptions.Time"/>, and so must be applied again as time passes.</summary>
        public bool UsesTime
        {
            get { using (var lease = Handle.Lease()) return pnts_style_uses_time(lease.Style) != 0; }
        }

        /// <summary>
        /// Makes a tile of the points that the style shows, in its colours. Expressions that fail, and names that the source
        /// lacks, are warnings of the new tile. The two share arrays and any pinned input, and may be disposed in any order.
        /// </summary>
        /// <param name="tile">The source, which may be styled itself.</param>
        /// <param name="transform">The tile's own, from its tileset, for <c>${POSITION_ABSOLUTE}</c>. Null is the identity.</param>
        /// <param name="options">The time, and what becomes of hidden points and of the points' own colours.</param>
        public Tile Apply(Tile tile, Double4x4? transform = null, StyleOptions options = default(StyleOptions))
        {
            if (tile == null) throw new ArgumentNullException(nameof(tile));
            var raw = options.ToNative();
            var styled = new Tile();
            Double4x4 room;
            pnts_tile* opened;
            pnts_error error;
            using (Lease lease = Handle.Lease(), source = tile.Handle.Lease())
            {
                styled.Handle.ShareInput(tile.Handle);
                pnts_style_apply(lease.Style, source.Tile, Interop.Matrix(transform, &room), &raw, &opened, &error);
            }
            styled.Handle.Own(opened, &error);
            return styled;
        }

        /// <summary>
        /// The value of one of the style's <c>meta</c> expressions for a point, as text. A name that the style lacks is
        /// <see cref="Status.NotFound"/>, and an expression that fails for this point is <see cref="Status.Conversion"/>.
        /// </summary>
        public string GetMeta(string name, Tile tile, int point, Double4x4? transform = null, StyleOptions options = default(StyleOptions))
        {
            byte[] encoded = Interop.Encode(name, nameof(name));
            if (tile == null) throw new ArgumentNullException(nameof(tile));
            return Interop.FillText(Handle, (lease, text, size, length, error) =>
            {
                var raw = options.ToNative();
                Double4x4 room;
                using (var source = tile.Handle.Lease())
                    fixed (byte* utf8 = encoded)
                    {
                        pnts_style_meta(lease.Style, utf8, source.Tile, Interop.U32(point, nameof(point)),
                            Interop.Matrix(transform, &room), &raw, text, size, length, error);
                    }
            });
        }
    }

    /// <summary>How to apply a style. Zero is the default in every member.</summary>
    public struct StyleOptions
    {
        /// <summary>The value of <c>${tiles3d_tileset_time}</c>, in milliseconds.</summary>
        public double Time { get; set; }

        /// <summary>Keeps hidden points, with an alpha of 0, for a renderer that replaces only its colours. A stream refuses it.</summary>
        public bool KeepHidden { get; set; }

        /// <summary>Multiplies each point's own colour and alpha by the style's, instead of replacing them.</summary>
        public bool Multiply { get; set; }

        internal pnts_style_options ToNative() => new pnts_style_options
        {
            time = Time,
            flags = (KeepHidden ? PNTS_STYLE_KEEP_HIDDEN : 0) | (Multiply ? PNTS_STYLE_MULTIPLY : 0),
        };
    }
}
