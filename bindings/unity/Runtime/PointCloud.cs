using System;
using System.Collections.Generic;
using UnityEngine;
using UnityEngine.Rendering;

namespace Pnts
{
    /// <summary>
    /// Streams a point cloud from a URL, a path or Cesium ion, and draws it for each camera that sees its layer. A change to a
    /// field takes effect in the next frame. The transform may move it, turn it, and scale it alike on all axes.
    /// </summary>
    [AddComponentMenu("Rendering/Point Cloud")]
    [DefaultExecutionOrder(10000)] // After the scripts that move cameras.
    [ExecuteAlways]
    public sealed class PointCloud : MonoBehaviour
    {
        [Header("Source")]
        [Delayed, Tooltip("The URL or path of a tileset or a single tile. A relative path is inside StreamingAssets.")]
        public string Url = "";

        [Delayed, Tooltip("The number of an asset on Cesium ion, in place of a URL. 0 means none.")]
        public int IonAsset;

        [Delayed, Tooltip("It is saved in the scene and in builds, so use one that can only read this asset.")]
        public string IonToken = "";

        [Header("Look")]
        [TextArea(3, 20), Tooltip("A 3D Tiles style in JSON, which hides, colours and sizes the points.")]
        public string Style = "";

        [Min(0), Tooltip("The most points to draw. 0 means no limit.")]
        public int PointBudget = 3000000;

        [Range(0.1f, 4), Tooltip("At 1, tiles are refined until their points are 2 pixels apart. At 2 they are 1 pixel apart.")]
        public float Detail = 1;

        [Range(0.1f, 4), Tooltip("At 1, points just close into a surface. It also multiplies a style's sizes.")]
        public float PointSize = 1;

        [Header("Place")]
        [Tooltip("Puts the anchor at this object's position, and not the middle of the points. Clouds with one anchor line up.")]
        public bool UseAnchor;

        [Tooltip("In degrees, and in metres above the WGS 84 ellipsoid.")]
        public Geodetic Anchor;

        [Tooltip("Earth-centred points are turned to stand upright. Local ones have z up already.")]
        public Coordinates Coordinates = Coordinates.Detect;

        [Header("Advanced")]
        [Delayed, Tooltip("Change it for a self-hosted Cesium ion.")]
        public string IonServer = "https://api.cesium.com";

        [Delayed, Tooltip("The mebibytes that the cloud may hold, with its buffers on the GPU.")]
        public int MaxMemoryMB = 1024;

        [Tooltip("Takes glTF to be z-up, whatever the tileset says, as py3dtiles writes it.")]
        public bool GltfZUp;

        [Tooltip("Takes glTF's colours to be sRGB and not linear, as several tilers write them.")]
        public bool GltfSrgb;

        /// <summary>The value of an Authorization header for the server of <see cref="Url"/>. It is never saved.</summary>
        public string Authorization { get; set; }

        // Unity would carry a plain field through a domain reload, without the stream that it describes.
        [NonSerialized] CloudSource? source;
        [NonSerialized] string failure;
        [NonSerialized] bool isEdited;
        [NonSerialized] double styleDue;
        OpenCloud cloud;
        readonly Viewers viewers = new Viewers();

        /// <summary>Whether the picture will still change. It is <see cref="StreamPhase.Final"/> while there is no source.</summary>
        public StreamPhase Phase => isActiveAndEnabled && !IsCurrent ? StreamPhase.Loading
            : failure != null ? StreamPhase.Failed
            : cloud?.PhaseWith(Style) ?? StreamPhase.Final;

        /// <summary>The share of the picture's files that have come, from 0 to 1. It can fall as more are found.</summary>
        public float Progress => cloud?.Progress ?? 0;

        /// <summary>The number of points that are drawn.</summary>
        public long PointCount => cloud?.PointCount ?? 0;

        /// <summary>A box in the world to aim a camera at, or null until the points have been found.</summary>
        public Bounds? Bounds => cloud?.BoundsIn(transform.localToWorldMatrix);

        /// <summary>Where the middle of the points is on Earth. It is null until they have been found, and for local data.</summary>
        public Geodetic? Middle => cloud?.Middle;

        /// <summary>The credits that Cesium ion requires you to show.</summary>
        public IReadOnlyList<Attribution> Attributions => cloud?.Attributions ?? Array.Empty<Attribution>();

        /// <summary>What is wrong with a field, or else the latest failure to load, or null. It has been logged.</summary>
        public string Error => IsCurrent ? failure ?? cloud?.Error : null;

        /// <summary>Loads everything anew, with the files that had been given up.</summary>
        public void Reload() => Close();

        /// <summary>The nearest drawn point within <paramref name="radius"/> of a ray, or null. Both are in the world.</summary>
        public PointHit? Pick(Ray ray, float radius) => cloud?.Pick(transform, ray, radius, 0);

        /// <summary>The nearest drawn point within some pixels of a place on the screen, such as the mouse's, or null.</summary>
        public PointHit? Pick(Camera camera, Vector3 screenPoint, float pixels = 4)
        {
            if (camera == null) throw new ArgumentNullException(nameof(camera));
            var ray = camera.ScreenPointToRay(screenPoint);
            double width = 2.0 * pixels / Math.Max(camera.pixelHeight, 1) / Math.Abs(camera.projectionMatrix[1, 1]);
            if (camera.orthographic) return cloud?.Pick(transform, ray, width, 0);
            // The ray starts on the near plane, where the cone already has some width.
            return cloud?.Pick(transform, ray, width * camera.nearClipPlane, Math.Atan(width));
        }

        CloudSource Wanted => new CloudSource
        {
            Url = Url,
            Authorization = Authorization,
            IonAsset = IonAsset,
            IonToken = IonToken,
            IonServer = IonServer,
            Coordinates = Coordinates,
            MaxMemoryMB = MaxMemoryMB,
            GltfZUp = GltfZUp,
            GltfSrgb = GltfSrgb,
        };

        bool IsCurrent => source?.IsSameAs(Wanted) ?? false;

        void OnEnable()
        {
            Camera.onPreCull += Render;
            RenderPipelineManager.beginCameraRendering += Render;
#if UNITY_EDITOR
            UnityEditor.EditorApplication.update += UpdateInEditor;
#endif
        }

        // Unity also calls this before it destroys the component, and before a domain reload.
        void OnDisable()
        {
            Camera.onPreCull -= Render;
            RenderPipelineManager.beginCameraRendering -= Render;
#if UNITY_EDITOR
            UnityEditor.EditorApplication.update -= UpdateInEditor;
#endif
            Close();
        }

        void OnValidate() => isEdited = true;

        void LateUpdate() => Advance();

#if UNITY_EDITOR
        // Unless a game is running, Unity updates and repaints only when the scene changes.
        void UpdateInEditor()
        {
            if (Application.isPlaying && !UnityEditor.EditorApplication.isPaused) return;
            if (Advance()) UnityEditorInternal.InternalEditorUtility.RepaintAllViews();
        }
#endif

        /// <summary>Returns whether there is something new to show.</summary>
        bool Advance()
        {
            double now = Time.realtimeSinceStartupAsDouble;
            // A style that is being typed would log an error for each key.
            if (isEdited) styleDue = now + 0.75;
            isEdited = false;
            bool isNew = !IsCurrent;
            try
            {
                if (isNew) Open();
                if (cloud == null) return isNew;
                if (now >= styleDue) cloud.SetStyle(Style, Time.timeAsDouble);
                cloud.SetAnchor(UseAnchor ? Anchor : (Geodetic?)null);
                return cloud.Update(viewers.Viewpoints(transform, PointBudget, Detail), now) || isNew;
            }
            catch (Exception error)
            {
                // Whatever it was would happen again in each frame, so stop until the source changes.
                Close();
                source = Wanted;
                failure = CloudLog.FirstLine(error);
                Debug.LogError($"pnts: {failure}", this);
                return true;
            }
        }

        void Open()
        {
            Close();
            source = Wanted;
            if (!Wanted.IsEmpty) cloud = new OpenCloud(Wanted, this);
        }

        void Close()
        {
            cloud?.Dispose();
            cloud = null;
            source = null;
            failure = null;
            styleDue = 0;
        }

        void Render(ScriptableRenderContext context, Camera camera) => Render(camera);

        void Render(Camera camera)
        {
            bool isSeen = camera.cameraType != CameraType.Preview && (camera.cullingMask & (1 << gameObject.layer)) != 0;
#if UNITY_EDITOR
            // A prefab that is being edited has a stage of its own.
            isSeen &= UnityEditor.SceneManagement.StageUtility.IsGameObjectRenderedByCamera(gameObject, camera);
#endif
            if (isSeen && camera.cameraType != CameraType.Reflection) viewers.Add(camera, Time.realtimeSinceStartupAsDouble);
            else viewers.Remove(camera);
            if (isSeen) cloud?.Buffers.Draw(camera, gameObject.layer, transform.localToWorldMatrix, PointSize);
        }
    }
}
