using Pnts.Native;
using static Pnts.Native.NativeMethods;

namespace Pnts
{
    /// <summary>Names one content of one tile. The number is opaque.</summary>
    public enum ContentId : ulong
    {
        /// <summary>No content.</summary>
        None = 0,
    }

    /// <summary>A content of a tileset, and where it stood when it was asked for.</summary>
    public readonly struct TilesetContent
    {
        internal unsafe TilesetContent(pnts_tileset_content_info* info)
        {
            Tile = (TileId)info->tile;
            ExternalRoot = (TileId)info->external_root;
            Points = (long)info->points;
            State = (ContentState)info->state;
            IsWanted = (info->flags & PNTS_CONTENT_IS_WANTED) != 0;
            IsEmbedded = (info->flags & PNTS_CONTENT_IS_EMBEDDED) != 0;
            Transform = *(Double4x4*)info->transform;
        }

        /// <summary>The tile that has it.</summary>
        public TileId Tile { get; }

        /// <summary>The root of the external tileset that it has turned out to be, if any.</summary>
        public TileId ExternalRoot { get; }

        /// <summary>As reported with <see cref="ContentState.Ready"/>; 0 in any other state.</summary>
        public long Points { get; }

        /// <summary>The last that was reported.</summary>
        public ContentState State { get; }

        /// <summary>Some selector's latest selection needs it. If not, its load may be cancelled.</summary>
        public bool IsWanted { get; }

        /// <summary>It is in a data URI, which <see cref="Tileset.Read"/> decodes for any tileset.</summary>
        public bool IsEmbedded { get; }

        /// <summary>
        /// From its points to the tileset's world. Ask for it after <see cref="Tileset.Supply"/>, which adds a turn for
        /// glTF that is not y-up.
        /// </summary>
        public Double4x4 Transform { get; }
    }

    /// <summary>What a content has turned out to be.</summary>
    public enum ContentKind : uint
    {
        /// <summary>A point cloud tile, for the caller to open.</summary>
        PointCloud = PNTS_CONTENT_POINT_CLOUD,
        /// <summary>A composite, which may hold point clouds, for the caller to open.</summary>
        Composite = PNTS_CONTENT_COMPOSITE,
        /// <summary>An external tileset or a subtree, which is now part of the tree.</summary>
        Tileset = PNTS_CONTENT_TILESET,
    }

    /// <summary>Where a content stands with the host. Any state may follow any other.</summary>
    public enum ContentState : uint
    {
        /// <summary>Not in memory. Selections ask for it when they need it.</summary>
        Unloaded = PNTS_STATE_UNLOADED,
        /// <summary>On its way. Selections wait for it, and do not ask again.</summary>
        Loading = PNTS_STATE_LOADING,
        /// <summary>Drawable; or, for an external tileset, part of the tree.</summary>
        Ready = PNTS_STATE_READY,
        /// <summary>Given up. Selections go on without it, and do not ask again.</summary>
        Failed = PNTS_STATE_FAILED,
    }
}
