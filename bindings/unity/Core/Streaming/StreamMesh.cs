using System;
using System.Runtime.InteropServices;
using Pnts.Native;

namespace Pnts
{
    /// <summary>Names a mesh. Its stream never uses it again.</summary>
    public enum StreamMeshId : ulong
    {
        /// <summary>No mesh.</summary>
        None = 0,
    }

    /// <summary>Reads vertices where the stream keeps them. A pointer to them must not outlive the call.</summary>
    public delegate void VertexReader(ReadOnlySpan<byte> vertices);

    /// <summary>
    /// Points to upload, in the host's axes and unit, relative to a place among them. The vertices last until the stream's
    /// next update or its disposal, and then reading them throws. The other members are copies.
    /// </summary>
    public readonly unsafe struct StreamMesh
    {
        readonly IntPtr vertices;
        readonly StepGuard.Ticket ticket;

        internal StreamMesh(pnts_mesh* mesh, StepGuard.Ticket ticket)
        {
            this.ticket = ticket;
            vertices = (IntPtr)mesh->vertices;
            Id = (StreamMeshId)mesh->id;
            Name = Interop.Decode(mesh->name);
            Count = (int)mesh->count;
            Stride = (int)mesh->stride;
            Min = *(Double3*)mesh->min;
            Max = *(Double3*)mesh->max;
            TileTransform = *(Double4x4*)mesh->tile_transform;
        }

        /// <summary>What draws call it.</summary>
        public StreamMeshId Id { get; }

        /// <summary>The file that it came from, without credentials.</summary>
        public string Name { get; }

        /// <summary>The number of vertices. Never 0.</summary>
        public int Count { get; }

        /// <summary>The bytes from one vertex to the next. There are <c>Count * Stride</c> bytes.</summary>
        public int Stride { get; }

        /// <summary>The least x, y and z of the vertices that are finite.</summary>
        public Double3 Min { get; }

        /// <summary>The greatest.</summary>
        public Double3 Max { get; }

        /// <summary>What to read <see cref="PointStream.OpenTile"/>'s tile with, to get positions in the tileset's world.</summary>
        public Double4x4 TileTransform { get; }

        int Size => Interop.Length((ulong)Count * (ulong)Stride);

        /// <summary>
        /// Lends the vertices without a copy. Until <paramref name="reader"/> returns, another thread's update waits, and
        /// disposal does not free them.
        /// </summary>
        public void BorrowVertices(VertexReader reader)
        {
            if (reader == null) throw new ArgumentNullException(nameof(reader));
            ticket.Borrow(vertices, Size, reader);
        }

        /// <summary>Copies the vertices to the start of <paramref name="output"/>.</summary>
        public void CopyVertices(Span<byte> output)
        {
            if (output.Length < Size)
                throw new ArgumentException($"The vertices need {Size} bytes, but there are {output.Length}.", nameof(output));
            fixed (byte* start = &MemoryMarshal.GetReference(output))
            {
                // A lambda cannot capture a span.
                var target = (IntPtr)start;
                BorrowVertices(bytes => bytes.CopyTo(new Span<byte>((void*)target, bytes.Length)));
            }
        }

        /// <summary>Copies the vertices into a new array.</summary>
        public byte[] CopyVertices()
        {
            var bytes = new byte[Size];
            CopyVertices(bytes);
            return bytes;
        }
    }

    /// <summary>A mesh to draw.</summary>
    public readonly struct MeshDraw
    {
        internal unsafe MeshDraw(pnts_mesh_draw* draw)
        {
            Mesh = (StreamMeshId)draw->mesh;
            Matrix = *(Double4x4*)draw->matrix;
            Spacing = draw->spacing;
        }

        /// <summary>One that this step or an earlier one has added.</summary>
        public StreamMeshId Mesh { get; }

        /// <summary>
        /// Takes its vertices to the host's frame. It only moves them, and turns them if the anchor has moved across the
        /// Earth since they were decoded.
        /// </summary>
        public Double4x4 Matrix { get; }

        /// <summary>The distance between neighbouring points, counting the meshes drawn with this one. 0 if it cannot be told.</summary>
        public double Spacing { get; }
    }
}
