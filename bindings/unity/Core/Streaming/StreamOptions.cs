using System.Collections.Generic;
using Pnts.Native;
using static Pnts.Native.NativeMethods;

namespace Pnts
{
    /// <summary>How to open a stream. Zero or null is the default in every member.</summary>
    public struct StreamOptions
    {
        /// <summary>The host's axes and unit.</summary>
        public Axes Axes { get; set; }

        /// <summary>
        /// The fields of a vertex. The default has 16 bytes: the position as three floats, then RGBA as four bytes,
        /// which are white if the tile has no colours.
        /// </summary>
        public IReadOnlyList<VertexField> Fields { get; set; }

        /// <summary>The bytes from one vertex to the next. By default a vertex ends with its last field.</summary>
        public int Stride { get; set; }

        /// <summary>The value of an Authorization header for the URL's own server, such as "Bearer abc".</summary>
        public string Authorization { get; set; }

        /// <summary>
        /// The bytes that the stream may hold, with the vertices of all meshes that it has added and not removed.
        /// The default is 1 GiB.
        /// </summary>
        public long MaxMemory { get; set; }

        /// <summary>How much of that the tree may take. The default is that of <see cref="TilesetOptions"/>, and at most half.</summary>
        public long MaxTreeMemory { get; set; }

        /// <summary>An update adds no more meshes once it has added so many bytes. The default is 8 MiB.</summary>
        public long MaxUpload { get; set; }

        /// <summary>The most requests that are under way at once. The default is 16. There may be four times as many jobs.</summary>
        public int MaxRequests { get; set; }

        /// <summary>True if the data is Earth-centred, and false if it is local or projected. Null goes by what it looks like.</summary>
        public bool? EarthCentered { get; set; }

        /// <summary>Refines by the tileset's geometric errors alone, and does not also measure the points.</summary>
        public bool TrustGeometricErrors { get; set; }

        /// <summary>Lets a local tileset name regular files outside its folder.</summary>
        public bool AllowOutsideFiles { get; set; }

        /// <summary>Hands the host requests with any scheme, <c>file</c> included, and not only http and https.</summary>
        public bool AllowAnyScheme { get; set; }

        /// <summary>Takes glTF to be z-up, whatever the tileset says, as py3dtiles writes it.</summary>
        public bool GltfZUp { get; set; }

        /// <summary>Takes glTF's colours to be sRGB and not linear, as several tilers write them.</summary>
        public bool GltfSrgb { get; set; }

        /// <summary>All but the fields and the authorization, which the caller must pin.</summary>
        internal pnts_stream_options ToNative() => new pnts_stream_options
        {
            axes = (uint)Axes,
            stride = Interop.U32(Stride, nameof(Stride)),
            max_memory = Interop.U64(MaxMemory, nameof(MaxMemory)),
            max_tree_memory = Interop.U64(MaxTreeMemory, nameof(MaxTreeMemory)),
            max_upload = Interop.U64(MaxUpload, nameof(MaxUpload)),
            max_requests = Interop.U32(MaxRequests, nameof(MaxRequests)),
            flags = (EarthCentered == true ? PNTS_STREAM_EARTH_CENTERED : 0) | (EarthCentered == false ? PNTS_STREAM_LOCAL : 0)
                | (TrustGeometricErrors ? PNTS_STREAM_TRUST_GEOMETRIC_ERRORS : 0)
                | (AllowOutsideFiles ? PNTS_STREAM_ALLOW_OUTSIDE_FILES : 0)
                | (AllowAnyScheme ? PNTS_STREAM_ALLOW_ANY_SCHEME : 0)
                | (GltfZUp ? PNTS_STREAM_GLTF_Z_UP : 0) | (GltfSrgb ? PNTS_STREAM_GLTF_SRGB : 0),
        };
    }
}
