using System;
using System.Collections.Generic;
using System.Runtime.InteropServices;
using Pnts.Native;
using static Pnts.Native.NativeMethods;

namespace Pnts
{
    public sealed unsafe partial class Tile
    {
        /// <summary>
        /// Three floats or doubles a point, or four with w = 1. They are relative to <see cref="Origin"/>, or
        /// with a transform they are <c>transform * (origin + position)</c>: the identity is not the same as null.
        /// </summary>
        public Values Positions(Double4x4? transform = null) =>
            new Values(Handle, PointCount, 3, 0, (tile, first, count, output, error) =>
            {
                Double4x4 room;
                pnts_get_positions(tile, first, count, Interop.Matrix(transform, &room), output, error);
            });

        /// <summary>
        /// Three floats or signed-normalised integers a point, or four with w = 0. Pass the transform for positions.
        /// </summary>
        public Values Normals(Double4x4? transform = null) =>
            new Values(Handle, PointCount, 3, 0, (tile, first, count, output, error) =>
            {
                Double4x4 room;
                pnts_get_normals(tile, first, count, Interop.Matrix(transform, &room), output, error);
            });

        /// <summary>Four components a point, or three without alpha: bytes, ushorts, or floats from 0 to 1.</summary>
        public Values Colors(ColorFlags flags = ColorFlags.None) =>
            new Values(Handle, PointCount, 4, (uint)flags,
                (tile, first, count, output, error) => pnts_get_colors(tile, first, count, output, error));

        /// <summary>Each point's <c>BATCH_ID</c>, in any type that holds it.</summary>
        public Values BatchIds() =>
            new Values(Handle, PointCount, 1, 0,
                (tile, first, count, output, error) => pnts_get_batch_ids(tile, first, count, output, error));

        /// <summary>Each point's size in pixels. A read is <see cref="Status.NotFound"/> unless a style with <c>pointSize</c> made the tile.</summary>
        public Values PointSizes() =>
            new Values(Handle, PointCount, 1, 0,
                (tile, first, count, output, error) => pnts_get_point_sizes(tile, first, count, output, error));

        /// <summary>Each point's index in the tile as it was opened: 0, 1, 2 and so on, unless a style has hidden points.</summary>
        public Values SourceIndices() =>
            new Values(Handle, PointCount, 1, 0,
                (tile, first, count, output, error) => pnts_get_source_indices(tile, first, count, output, error));

        /// <summary>
        /// Fills an interleaved vertex buffer with 1 to 16 fields, in one pass. A stride of 0 ends the vertex
        /// with its last field. Bytes that belong to no field are never touched.
        /// </summary>
        public void ReadVertices(int first, int count, IReadOnlyList<VertexField> fields, Span<byte> output,
            int stride = 0, Double4x4? transform = null)
        {
            if (fields == null) throw new ArgumentNullException(nameof(fields));
            Double4x4 room;
            pnts_error error;
            using (var layout = new VertexLayout(fields))
            using (var lease = Handle.Lease())
                fixed (pnts_field* raw = layout.Fields)
                fixed (byte* data = &MemoryMarshal.GetReference(output))
                {
                    pnts_get_vertices(lease.Tile, Interop.U32(first, nameof(first)), Interop.U32(count, nameof(count)),
                        Interop.Matrix(transform, &room), raw, (uint)layout.Fields.Length,
                        data, (UIntPtr)output.Length, (UIntPtr)Interop.U32(stride, nameof(stride)), &error);
                }
            error.ThrowIfFailed();
        }

        /// <summary>
        /// The box around the points that <see cref="Positions"/> gives. False if none is finite. This passes
        /// over the points.
        /// </summary>
        public bool TryGetBounds(out Double3 min, out Double3 max, Double4x4? transform = null)
        {
            Double3 least = default(Double3), greatest = least;
            Double4x4 room;
            pnts_error error;
            using (var lease = Handle.Lease())
                pnts_get_bounds(lease.Tile, Interop.Matrix(transform, &room), (double*)&least, (double*)&greatest, &error);
            min = least;
            max = greatest;
            return error.Found();
        }

        /// <summary>
        /// The point nearest along a ray, or null. The ray is in the space that <see cref="Positions"/> gives
        /// for the same transform. This passes over the points.
        /// </summary>
        public PickHit? Pick(PickRay ray, Double4x4? transform = null)
        {
            var raw = ray.ToNative();
            Double4x4 room;
            pnts_hit hit;
            pnts_error error;
            using (var lease = Handle.Lease()) pnts_pick(lease.Tile, Interop.Matrix(transform, &room), &raw, &hit, &error);
            return error.Found() ? new PickHit(&hit) : (PickHit?)null;
        }

        /// <summary>An attribute as it is stored, to decode in a shader.</summary>
        public StoredView GetView(PointAttribute attribute)
        {
            pnts_view view;
            pnts_error error;
            using (var lease = Handle.Lease()) pnts_get_view(lease.Tile, (uint)attribute, &view, &error);
            error.ThrowIfFailed();
            return new StoredView(Handle, &view);
        }
    }
}
