using System;
using System.Runtime.InteropServices;
using Pnts.Native;
using static Pnts.Native.NativeMethods;

namespace Pnts
{
    /// <summary>One field of a vertex, for <see cref="Tile.ReadVertices"/> and <see cref="StreamOptions.Fields"/>.</summary>
    public unsafe struct VertexField
    {
        readonly uint attribute, components, offset;
        readonly NumberType type;
        readonly byte[] property;

        /// <summary>An attribute, <paramref name="offset"/> bytes into the vertex. 0 components means the default.</summary>
        public VertexField(PointAttribute attribute, NumberType type, int offset, int components = 0) : this()
        {
            this.attribute = (uint)attribute;
            this.type = type;
            this.offset = Interop.U32(offset, nameof(offset));
            this.components = Interop.U32(components, nameof(components));
        }

        /// <summary>The same for a Batch Table property.</summary>
        public VertexField(string property, NumberType type, int offset, int components = 0)
            : this((PointAttribute)PNTS_ATTRIBUTE_PROPERTY, type, offset, components)
        {
            this.property = Interop.Encode(property, nameof(property));
        }

        /// <summary>For colours.</summary>
        public ColorFlags ColorFlags { get; set; }

        /// <summary>
        /// Up to four numbers to write where the tile lacks the attribute or property; if null, that is a
        /// failure. They are written as they are: white is 255 in U8, and 1 in F32.
        /// </summary>
        public double[] Fallback { get; set; }

        /// <summary>The caller frees <paramref name="name"/>, which pins the property's.</summary>
        internal pnts_field ToNative(ref GCHandle name)
        {
            var field = new pnts_field
            {
                attribute = attribute,
                type = (uint)type,
                components = components,
                flags = (uint)ColorFlags,
                offset = (UIntPtr)offset,
            };
            if (Fallback != null)
            {
                if (Fallback.Length > 4) throw new ArgumentException("A field's fallback has at most four numbers.");
                field.flags |= PNTS_FIELD_OPTIONAL;
                for (int i = 0; i < Fallback.Length; i++) field.default_value[i] = Fallback[i];
            }
            if (property != null)
            {
                name = GCHandle.Alloc(property, GCHandleType.Pinned);
                field.property = (byte*)name.AddrOfPinnedObject();
            }
            return field;
        }
    }

    /// <summary>Something that each point can have.</summary>
    public enum PointAttribute : uint
    {
        /// <summary>Every tile has positions.</summary>
        Position = PNTS_ATTRIBUTE_POSITION,
        /// <summary>A colour with alpha.</summary>
        Color = PNTS_ATTRIBUTE_COLOR,
        /// <summary>A unit vector.</summary>
        Normal = PNTS_ATTRIBUTE_NORMAL,
        /// <summary>The point's row in the Batch Table.</summary>
        BatchId = PNTS_ATTRIBUTE_BATCH_ID,
        /// <summary>The size in pixels that a style gave the point.</summary>
        PointSize = PNTS_ATTRIBUTE_POINT_SIZE,
        /// <summary>The point's index in the tile as it was opened, before a style hid any.</summary>
        SourceIndex = PNTS_ATTRIBUTE_SOURCE_INDEX,
    }

    /// <summary>How to write colours.</summary>
    [Flags]
    public enum ColorFlags : uint
    {
        /// <summary>RGBA, and sRGB.</summary>
        None = 0,
        /// <summary>Applies the exact sRGB curve, and leaves alpha alone.</summary>
        Linear = PNTS_COLOR_LINEAR,
        /// <summary>Puts blue first.</summary>
        Bgra = PNTS_COLOR_BGRA,
    }
}
