using Pnts.Native;
using static Pnts.Native.NativeMethods;

namespace Pnts
{
    /// <summary>How to open a tile or a composite. Zero is the default in every member.</summary>
    public struct TileOptions
    {
        /// <summary>Makes the first warning a <see cref="Status.Malformed"/> failure.</summary>
        public bool Strict { get; set; }

        /// <summary>Leaves the Batch Table or a glTF's metadata unparsed, so that the tile has no properties.</summary>
        public bool SkipBatchTable { get; set; }

        /// <summary>The most points that a tile may have. The default is 250 million.</summary>
        public int MaxPoints { get; set; }

        /// <summary>The most bytes that opening may allocate. The default is 128 MiB plus 64 times the input.</summary>
        public long MaxMemory { get; set; }

        /// <summary>
        /// Takes a glTF to be z-up already. For a tileset's contents, set <see cref="TilesetOptions.GltfZUp"/> instead.
        /// </summary>
        public bool GltfZUp { get; set; }

        /// <summary>Takes a glTF's colours to be sRGB and not linear, as several tilers write them.</summary>
        public bool GltfSrgb { get; set; }

        internal pnts_options ToNative(uint flags = 0) => new pnts_options
        {
            flags = flags | (Strict ? PNTS_OPEN_STRICT : 0) | (SkipBatchTable ? PNTS_OPEN_SKIP_BATCH_TABLE : 0)
                | (GltfZUp ? PNTS_OPEN_GLTF_Z_UP : 0) | (GltfSrgb ? PNTS_OPEN_GLTF_SRGB : 0),
            max_points = Interop.U32(MaxPoints, nameof(MaxPoints)),
            max_memory = Interop.U64(MaxMemory, nameof(MaxMemory)),
        };
    }
}
