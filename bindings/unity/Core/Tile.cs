using System;
using System.Collections.Generic;
using System.Runtime.InteropServices;
using Pnts.Native;
using static Pnts.Native.NativeMethods;

namespace Pnts
{
    /// <summary>An open point cloud tile. It never changes, and any number of threads may read it.</summary>
    public sealed unsafe partial class Tile : IDisposable
    {
        internal readonly Handle Handle = new Handle(nameof(Tile), tile => pnts_close((pnts_tile*)tile));

        internal Tile() { }

        /// <summary>Opens a copy of a <c>.pnts</c>, a glTF with points, or a composite with one point cloud, gzipped or not.</summary>
        public static Tile Open(ReadOnlySpan<byte> data, TileOptions options = default(TileOptions))
        {
            fixed (byte* bytes = &MemoryMarshal.GetReference(data))
                return new Tile().Open(bytes, (UIntPtr)data.Length, options.ToNative());
        }

        /// <summary>Opens without a copy. The data is pinned until the tile and its styled tiles are disposed, and must not change.</summary>
        public static Tile Borrow(ReadOnlyMemory<byte> data, TileOptions options = default(TileOptions))
        {
            var raw = options.ToNative(PNTS_OPEN_BORROW);
            var tile = new Tile();
            return tile.Open(tile.Handle.Pin(data), (UIntPtr)data.Length, raw);
        }

        /// <summary>Reads a file and opens it. A glTF's buffers and schema may be other files under its folder.</summary>
        public static Tile OpenFile(string path, TileOptions options = default(TileOptions))
        {
            var raw = options.ToNative();
            var tile = new Tile();
            pnts_tile* opened;
            pnts_error error;
            fixed (byte* utf8 = Interop.Encode(path, nameof(path))) pnts_open_file(utf8, &raw, &opened, &error);
            tile.Handle.Own(opened, &error);
            return tile;
        }

        internal Tile Open(void* data, UIntPtr size, pnts_options options)
        {
            pnts_tile* opened;
            pnts_error error;
            pnts_open(data, size, &options, &opened, &error);
            Handle.Own(opened, &error);
            return this;
        }

        /// <summary>Frees the tile, once the calls that other threads are making have returned.</summary>
        public void Dispose() => Handle.Dispose();

        /// <summary>The number of points.</summary>
        public int PointCount
        {
            get { using (var lease = Handle.Lease()) return (int)pnts_point_count(lease.Tile); }
        }

        /// <summary>What positions are relative to, such as <c>RTC_CENTER</c> or a glTF node's translation.</summary>
        public Double3 Origin
        {
            get
            {
                Double3 origin;
                using (var lease = Handle.Lease()) pnts_origin(lease.Tile, (double*)&origin);
                return origin;
            }
        }

        /// <summary>The bytes of native memory that the tile holds. Borrowed input is not counted.</summary>
        public long MemoryUsage
        {
            get { using (var lease = Handle.Lease()) return (long)pnts_memory_usage(lease.Tile); }
        }

        /// <summary>Whether the tile has an attribute.</summary>
        public bool Has(PointAttribute attribute)
        {
            // Every tile has source indices, which have no semantic.
            return GetSemantic(attribute) != null || attribute == PointAttribute.SourceIndex;
        }

        /// <summary>The semantic that an attribute comes from, such as "RGB565", or null.</summary>
        public string GetSemantic(PointAttribute attribute)
        {
            using (var lease = Handle.Lease())
                return Interop.Decode(pnts_attribute_semantic(lease.Tile, (uint)attribute));
        }

        /// <summary>Whether any point's alpha is below 255. This may pass over the points.</summary>
        public bool IsTranslucent()
        {
            using (var lease = Handle.Lease()) return pnts_is_translucent(lease.Tile) != 0;
        }

        /// <summary>The header, and the JSON of both tables.</summary>
        public TileInfo GetInfo()
        {
            using (var lease = Handle.Lease())
            {
                pnts_info info;
                pnts_error error;
                pnts_get_info(lease.Tile, &info, &error);
                error.ThrowIfFailed();
                return new TileInfo(&info);
            }
        }

        /// <summary>The places where the file departs from the specification, or in a styled tile what went wrong with the style.</summary>
        public IReadOnlyList<Warning> GetWarnings()
        {
            using (var lease = Handle.Lease())
            {
                var warnings = new Warning[pnts_warning_count(lease.Tile)];
                for (uint i = 0; i < warnings.Length; i++)
                    warnings[i] = new Warning(pnts_warning_code(lease.Tile, i), pnts_warning_message(lease.Tile, i));
                return warnings;
            }
        }
    }
}
