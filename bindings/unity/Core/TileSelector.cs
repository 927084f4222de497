using System;
using Pnts.Native;
using static Pnts.Native.NativeMethods;

namespace Pnts
{
    /// <summary>
    /// Chooses tiles for one camera, frame after frame. What its latest selection needs is safe from eviction
    /// until its next selection, or until it is disposed.
    /// </summary>
    public sealed unsafe class TileSelector : IDisposable
    {
        readonly Handle handle = new Handle(nameof(TileSelector), selector => pnts_selector_close((pnts_selector*)selector));
        ContentDraw[] draws = Array.Empty<ContentDraw>();
        ContentLoad[] loads = Array.Empty<ContentLoad>();

        /// <summary>Makes a selector, which may be disposed before or after its tileset.</summary>
        public TileSelector(Tileset tileset)
        {
            if (tileset == null) throw new ArgumentNullException(nameof(tileset));
            pnts_selector* opened;
            pnts_error error;
            using (var lease = tileset.Handle.Lease()) pnts_selector_open(lease.Tileset, &opened, &error);
            handle.Own(opened, &error);
        }

        /// <summary>Frees the selector. What only it needed can then be evicted.</summary>
        public void Dispose() => handle.Dispose();

        /// <summary>
        /// Chooses the tiles for a frame; <paramref name="transform"/> places the tileset in the camera's frame.
        /// The next call reuses the selection's arrays, so once warm this makes no garbage.
        /// </summary>
        public TileSelection Select(Viewpoint viewpoint, Double4x4? transform = null)
        {
            var camera = viewpoint.ToNative();
            // The library lets one thread at a time use a selector.
            lock (handle)
                using (var lease = handle.Lease())
                {
                    Double4x4 room;
                    pnts_selection selection;
                    pnts_error error;
                    pnts_select(lease.Selector, &camera, Interop.Matrix(transform, &room), &selection, &error);
                    error.ThrowIfFailed();

                    var drawn = Interop.Reserve(ref draws, (int)selection.draw_count);
                    for (int i = 0; i < drawn.Count; i++) draws[i] = new ContentDraw(selection.draws + i);
                    var wanted = Interop.Reserve(ref loads, (int)selection.load_count);
                    for (int i = 0; i < wanted.Count; i++) loads[i] = new ContentLoad(selection.loads + i);
                    return new TileSelection(drawn, wanted, &selection);
                }
        }
    }

    /// <summary>What one camera needs of a tileset now. Its selector's next call overwrites the arrays.</summary>
    public readonly struct TileSelection
    {
        internal unsafe TileSelection(ArraySegment<ContentDraw> draws, ArraySegment<ContentLoad> loads, pnts_selection* selection)
        {
            Draws = draws;
            Loads = loads;
            LoadingCount = (int)selection->loading_count;
            Points = (long)selection->points;
            IsLimited = (selection->flags & PNTS_SELECTION_LIMITED) != 0;
        }

        /// <summary>All are ready. Coarse tiles come first.</summary>
        public ArraySegment<ContentDraw> Draws { get; }

        /// <summary>All are unloaded. The most urgent comes first.</summary>
        public ArraySegment<ContentLoad> Loads { get; }

        /// <summary>How many of the contents that it needs are loading. With no loads either, the picture is final.</summary>
        public int LoadingCount { get; }

        /// <summary>The points of all draws.</summary>
        public long Points { get; }

        /// <summary><see cref="Viewpoint.MaxPoints"/> held back some detail.</summary>
        public bool IsLimited { get; }
    }

    /// <summary>A content to draw.</summary>
    public readonly struct ContentDraw
    {
        internal unsafe ContentDraw(pnts_draw* draw)
        {
            Content = (ContentId)draw->content;
            Tile = (TileId)draw->tile;
            Transform = *(Double4x4*)draw->transform;
            Spacing = draw->spacing;
            GeometricError = draw->geometric_error;
            Distance = draw->distance;
        }

        /// <summary>What to draw.</summary>
        public ContentId Content { get; }

        /// <summary>The tile that has it.</summary>
        public TileId Tile { get; }

        /// <summary>Takes the content's points, with their origin added, to the camera's frame.</summary>
        public Double4x4 Transform { get; }

        /// <summary>The likely distance between neighbouring points, counting the tiles drawn with this one.</summary>
        public double Spacing { get; }

        /// <summary>The tile's geometric error, scaled by <see cref="Transform"/>.</summary>
        public double GeometricError { get; }

        /// <summary>From the eye to the tile's bounding volume.</summary>
        public double Distance { get; }
    }

    /// <summary>A content to load.</summary>
    public readonly struct ContentLoad
    {
        internal unsafe ContentLoad(pnts_load* load)
        {
            Content = (ContentId)load->content;
            Priority = load->priority;
        }

        /// <summary>What to load.</summary>
        public ContentId Content { get; }

        /// <summary>The screen-space error that it cures, by which to merge the loads of several cameras.</summary>
        public double Priority { get; }
    }
}
