using Pnts.Native;
using static Pnts.Native.NativeMethods;

namespace Pnts
{
    /// <summary>A camera, and how much detail it asks for. Its frame may be left-handed, in any unit.</summary>
    public struct Viewpoint
    {
        /// <summary>Where the eye is.</summary>
        public Double3 Position { get; set; }

        /// <summary>Where it looks. Any length.</summary>
        public Double3 Direction { get; set; }

        /// <summary>The top of the viewport. Any length, and any angle to the direction but parallel.</summary>
        public Double3 Up { get; set; }

        /// <summary>The whole angle from the bottom of the viewport to its top, in radians. 0 if orthographic.</summary>
        public double VerticalFov { get; set; }

        /// <summary>The length that fills the viewport from bottom to top. 0 if in perspective.</summary>
        public double OrthographicHeight { get; set; }

        /// <summary>Tiles wholly nearer than this are culled.</summary>
        public double NearDistance { get; set; }

        /// <summary>Tiles wholly farther than this are culled. 0 means no limit.</summary>
        public double FarDistance { get; set; }

        /// <summary>In pixels.</summary>
        public int ViewportWidth { get; set; }

        /// <summary>In pixels.</summary>
        public int ViewportHeight { get; set; }

        /// <summary>A tile is refined while its geometric error covers more pixels than this. 0 means 16.</summary>
        public double MaxScreenError { get; set; }

        /// <summary>The tiles to draw never have more points than this. 0 means no limit.</summary>
        public long MaxPoints { get; set; }

        /// <summary>Also load the culled children of a REPLACE tile that is refined, after all else.</summary>
        public bool PreloadSiblings { get; set; }

        /// <summary>Asks for the finest tiles in view, whatever their errors and request volumes, to read every point.</summary>
        public bool FullDetail { get; set; }

        internal unsafe pnts_camera ToNative()
        {
            var camera = new pnts_camera
            {
                vertical_fov = VerticalFov,
                orthographic_height = OrthographicHeight,
                near_distance = NearDistance,
                far_distance = FarDistance,
                viewport_width = Interop.U32(ViewportWidth, nameof(ViewportWidth)),
                viewport_height = Interop.U32(ViewportHeight, nameof(ViewportHeight)),
                max_screen_error = MaxScreenError,
                max_points = Interop.U64(MaxPoints, nameof(MaxPoints)),
                flags = (PreloadSiblings ? PNTS_CAMERA_PRELOAD_SIBLINGS : 0) | (FullDetail ? PNTS_CAMERA_FULL_DETAIL : 0),
            };
            *(Double3*)camera.position = Position;
            *(Double3*)camera.direction = Direction;
            *(Double3*)camera.up = Up;
            return camera;
        }
    }
}
