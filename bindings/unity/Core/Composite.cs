using System;
using System.Collections.Generic;
using System.Runtime.InteropServices;
using Pnts.Native;
using static Pnts.Native.NativeMethods;

namespace Pnts
{
    /// <summary>
    /// The tiles in a composite (<c>cmpt</c>), nested and gzipped ones too. A lone point cloud lists as a
    /// composite of one, so one loop serves both. Any number of threads may read it.
    /// </summary>
    public sealed unsafe class Composite : IDisposable
    {
        readonly Handle handle = new Handle(nameof(Composite), composite => pnts_composite_close((pnts_composite*)composite));

        Composite() { }

        /// <summary>Opens a copy of the data.</summary>
        public static Composite Open(ReadOnlySpan<byte> data, TileOptions options = default(TileOptions))
        {
            fixed (byte* bytes = &MemoryMarshal.GetReference(data))
                return new Composite().Open(bytes, data.Length, options.ToNative());
        }

        /// <summary>
        /// Opens without a copy. The data is pinned until the composite and its tiles are disposed, and must not change.
        /// </summary>
        public static Composite Borrow(ReadOnlyMemory<byte> data, TileOptions options = default(TileOptions))
        {
            var raw = options.ToNative(PNTS_OPEN_BORROW);
            var composite = new Composite();
            return composite.Open(composite.handle.Pin(data), data.Length, raw);
        }

        /// <summary>Reads a file and opens it.</summary>
        public static Composite OpenFile(string path, TileOptions options = default(TileOptions))
        {
            var raw = options.ToNative();
            var composite = new Composite();
            pnts_composite* opened;
            pnts_error error;
            fixed (byte* utf8 = Interop.Encode(path, nameof(path))) pnts_composite_open_file(utf8, &raw, &opened, &error);
            composite.handle.Own(opened, &error);
            return composite;
        }

        Composite Open(void* data, int size, pnts_options options)
        {
            pnts_composite* opened;
            pnts_error error;
            pnts_composite_open(data, (UIntPtr)size, &options, &opened, &error);
            handle.Own(opened, &error);
            return this;
        }

        /// <summary>Frees the composite, once the tiles that were opened from it are disposed too.</summary>
        public void Dispose() => handle.Dispose();

        /// <summary>The inner tiles that are not themselves composites, depth first.</summary>
        public IReadOnlyList<InnerTile> GetTiles()
        {
            using (var lease = handle.Lease())
            {
                var tiles = new InnerTile[pnts_composite_tile_count(lease.Composite)];
                for (uint i = 0; i < tiles.Length; i++)
                {
                    pnts_inner_tile inner;
                    pnts_error error;
                    pnts_composite_tile(lease.Composite, i, &inner, &error);
                    error.ThrowIfFailed();
                    tiles[i] = new InnerTile(handle, &inner);
                }
                return tiles;
            }
        }

        /// <summary>The places where the composite's own headers depart from the specification.</summary>
        public IReadOnlyList<Warning> GetWarnings()
        {
            using (var lease = handle.Lease())
            {
                var composite = lease.Composite;
                var warnings = new Warning[pnts_composite_warning_count(composite)];
                for (uint i = 0; i < warnings.Length; i++)
                    warnings[i] = new Warning(pnts_composite_warning_code(composite, i), pnts_composite_warning_message(composite, i));
                return warnings;
            }
        }
    }

    /// <summary>One tile of a composite. Its methods need the composite to be open.</summary>
    public sealed unsafe class InnerTile
    {
        readonly Handle composite;
        readonly void* data;

        internal InnerTile(Handle composite, pnts_inner_tile* inner)
        {
            this.composite = composite;
            data = inner->data;
            Magic = Interop.Decode(inner->magic);
            Offset = (long)inner->offset;
            Size = (long)(ulong)inner->size;
        }

        /// <summary>Its first four bytes, such as "pnts" or "b3dm". A lone glTF with points has "pnts" too.</summary>
        public string Magic { get; }

        /// <summary>Where it starts in the composite, after any gzip is undone.</summary>
        public long Offset { get; }

        /// <summary>In bytes.</summary>
        public long Size { get; }

        /// <summary>Opens it as a point cloud, without a copy. The tile may outlive the composite.</summary>
        public Tile Open(TileOptions options = default(TileOptions))
        {
            var raw = options.ToNative(PNTS_OPEN_BORROW);
            var tile = new Tile();
            tile.Handle.Hold(composite);
            return tile.Open(data, (UIntPtr)Size, raw);
        }

        /// <summary>A copy of the whole tile, for another loader.</summary>
        public byte[] ToArray()
        {
            using (composite.Lease()) return new Span<byte>(data, Interop.Length((ulong)Size)).ToArray();
        }
    }
}
