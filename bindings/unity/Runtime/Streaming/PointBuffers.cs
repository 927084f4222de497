using System;
using System.Collections.Generic;
using Unity.Collections;
using UnityEngine;

namespace Pnts
{
    /// <summary>A stream's meshes on the GPU. The shader reads each point from a buffer, and makes a triangle around it.</summary>
    internal sealed class PointBuffers : IDisposable
    {
        /// <summary>The layout that the shader reads. A size of -1 leaves it to the spacing.</summary>
        public static readonly VertexField[] Fields =
        {
            new VertexField(PointAttribute.Position, NumberType.F32, 0),
            new VertexField(PointAttribute.Color, NumberType.U8, 12) { Fallback = new double[] { 255, 255, 255, 255 } },
            new VertexField(PointAttribute.PointSize, NumberType.F32, 16) { Fallback = new double[] { -1 } },
        };

        // Round points of so many spacings close into a surface, and larger ones than this look like blobs.
        const float Spacings = 2.5f, MaxPixels = 8;

        static readonly int PointsId = Shader.PropertyToID("_Points"), PointsToWorldId = Shader.PropertyToID("_PointsToWorld");
        static readonly int DiameterId = Shader.PropertyToID("_Diameter"), MaxPixelsId = Shader.PropertyToID("_MaxPixels");
        static readonly int PixelScaleId = Shader.PropertyToID("_PixelScale");

        sealed class Uploaded
        {
            public GraphicsBuffer Points;
            public int Count;
            public Vector3 Min, Max;
            public Matrix4x4 ToCloud;
            public float Spacing;
        }

        readonly Material material;
        readonly MaterialPropertyBlock properties = new MaterialPropertyBlock();
        readonly Dictionary<ulong, Uploaded> meshes = new Dictionary<ulong, Uploaded>();
        readonly List<Uploaded> shown = new List<Uploaded>(), shownBefore = new List<Uploaded>();

        public PointBuffers()
        {
            var shader = Shaders.Load("PntsCloud");
            if (!shader.isSupported || SystemInfo.maxComputeBufferInputsVertex < 1)
                throw new NotSupportedException("This graphics device cannot draw a Point Cloud, which needs shader model 4.5 and buffers in vertex shaders.");
            material = new Material(shader) { hideFlags = HideFlags.HideAndDontSave };
        }

        public void Upload(StreamMesh mesh)
        {
            long size = (long)mesh.Count * mesh.Stride, limit = Math.Min(SystemInfo.maxGraphicsBufferSize, int.MaxValue);
            if (size > limit)
            {
                Debug.LogError($"pnts: {mesh.Name} is left out: its points take {size} bytes, and a graphics buffer holds {limit}.");
                return;
            }
            var points = new GraphicsBuffer(GraphicsBuffer.Target.Structured, mesh.Count, mesh.Stride);
            meshes.Add((ulong)mesh.Id, new Uploaded { Points = points, Count = mesh.Count, Min = mesh.Min.Narrow(), Max = mesh.Max.Narrow() });
            using (var bytes = new NativeArray<byte>((int)size, Allocator.Persistent, NativeArrayOptions.UninitializedMemory))
            {
                mesh.CopyVertices(bytes.AsSpan());
                points.SetData(bytes);
            }
        }

        public void Release(StreamMeshId id)
        {
            if (meshes.Remove((ulong)id, out var mesh)) mesh.Points.Dispose();
        }

        /// <summary>Takes a step's picture, and returns whether it differs from the last.</summary>
        public bool Show(StepList<MeshDraw> draws)
        {
            shownBefore.Clear();
            foreach (var mesh in shown) shownBefore.Add(mesh);
            shown.Clear();
            bool isNew = false;
            foreach (var draw in draws)
            {
                if (!meshes.TryGetValue((ulong)draw.Mesh, out var mesh)) continue;
                var toCloud = draw.Matrix.Narrow();
                isNew |= shown.Count >= shownBefore.Count || mesh != shownBefore[shown.Count];
                isNew |= !toCloud.Equals(mesh.ToCloud) || (float)draw.Spacing != mesh.Spacing;
                mesh.ToCloud = toCloud;
                mesh.Spacing = (float)draw.Spacing;
                shown.Add(mesh);
            }
            return isNew || shown.Count != shownBefore.Count;
        }

        /// <summary>Queues the picture for a camera that is about to be culled.</summary>
        public void Draw(Camera camera, int layer, Matrix4x4 cloudToWorld, float pointSize)
        {
            var parameters = new RenderParams(material) { camera = camera, layer = layer, matProps = properties };
            float width = Spacings * pointSize * cloudToWorld.Scale();
            properties.SetFloat(MaxPixelsId, MaxPixels * pointSize);
            properties.SetFloat(PixelScaleId, pointSize);
            foreach (var mesh in shown)
            {
                var toWorld = cloudToWorld * mesh.ToCloud;
                var bounds = toWorld.Enclose(mesh.Min, mesh.Max);
                bounds.Expand(width * mesh.Spacing);
                parameters.worldBounds = bounds;
                properties.SetBuffer(PointsId, mesh.Points);
                properties.SetMatrix(PointsToWorldId, toWorld);
                properties.SetFloat(DiameterId, width * mesh.Spacing);
                Graphics.RenderPrimitives(parameters, MeshTopology.Triangles, 3 * mesh.Count);
            }
        }

        public void Dispose()
        {
            foreach (var mesh in meshes.Values) mesh.Points.Dispose();
            if (Application.isPlaying) UnityEngine.Object.Destroy(material);
            else UnityEngine.Object.DestroyImmediate(material);
        }
    }
}
