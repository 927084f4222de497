using Pnts.Native;
using static Pnts.Native.NativeMethods;

namespace Pnts
{
    /// <summary>A tile's header and JSON, as written.</summary>
    public sealed class TileInfo
    {
        internal unsafe TileInfo(pnts_info* info)
        {
            IsGzip = (info->flags & PNTS_INFO_GZIP) != 0;
            IsInComposite = (info->flags & PNTS_INFO_COMPOSITE) != 0;
            IsDraco = (info->flags & PNTS_INFO_DRACO) != 0;
            IsGltf = (info->flags & PNTS_INFO_GLTF) != 0;
            IsMeshopt = (info->flags & PNTS_INFO_MESHOPT) != 0;
            if ((info->flags & PNTS_INFO_RTC_CENTER) != 0) RtcCenter = *(Double3*)info->rtc_center;
            FeatureTableJson = Interop.Decode(info->feature_table_json, info->feature_table_json_length);
            BatchTableJson = Interop.Decode(info->batch_table_json, info->batch_table_json_length);
            Version = info->version;
            ByteLength = info->byte_length;
            FeatureTableJsonByteLength = info->feature_table_json_byte_length;
            FeatureTableBinaryByteLength = info->feature_table_binary_byte_length;
            BatchTableJsonByteLength = info->batch_table_json_byte_length;
            BatchTableBinaryByteLength = info->batch_table_binary_byte_length;
        }

        /// <summary>The input was gzip.</summary>
        public bool IsGzip { get; }

        /// <summary>The tile was found inside a composite.</summary>
        public bool IsInComposite { get; }

        /// <summary>The tile has a Draco stream.</summary>
        public bool IsDraco { get; }

        /// <summary>The file is a glTF. It has no tables, and of the header only a version and a GLB's length.</summary>
        public bool IsGltf { get; }

        /// <summary>Buffer views of the glTF were decoded from meshopt.</summary>
        public bool IsMeshopt { get; }

        /// <summary><c>RTC_CENTER</c> or <c>CESIUM_RTC</c>. Positions are relative to <see cref="Tile.Origin"/>, which may add to it.</summary>
        public Double3? RtcCenter { get; }

        /// <summary>Without its padding. Bytes that are not UTF-8 show as U+FFFD.</summary>
        public string FeatureTableJson { get; }

        /// <summary>The same, or empty if there is no Batch Table. It need not be valid JSON.</summary>
        public string BatchTableJson { get; }

        /// <summary>The header's <c>version</c>.</summary>
        public long Version { get; }

        /// <summary>The header's <c>byteLength</c>.</summary>
        public long ByteLength { get; }

        /// <summary>The header's <c>featureTableJSONByteLength</c>.</summary>
        public long FeatureTableJsonByteLength { get; }

        /// <summary>The header's <c>featureTableBinaryByteLength</c>.</summary>
        public long FeatureTableBinaryByteLength { get; }

        /// <summary>The header's <c>batchTableJSONByteLength</c>.</summary>
        public long BatchTableJsonByteLength { get; }

        /// <summary>The header's <c>batchTableBinaryByteLength</c>.</summary>
        public long BatchTableBinaryByteLength { get; }
    }
}
