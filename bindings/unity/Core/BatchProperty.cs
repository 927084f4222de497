using System;
using Pnts.Native;
using static Pnts.Native.NativeMethods;

namespace Pnts
{
    /// <summary>A property of the Batch Table, however it is stored. Its methods need the tile to be open.</summary>
    public sealed unsafe class BatchProperty
    {
        readonly Tile tile;
        readonly byte[] name;

        internal BatchProperty(Tile tile, byte* name, pnts_property_info* info)
        {
            this.tile = tile;
            Name = Interop.Decode(name);
            this.name = Interop.Encode(Name, nameof(name));
            Kind = (PropertyKind)info->kind;
            Storage = (PropertyStorage)info->storage;
            Type = (NumberType)info->type;
            Components = (int)info->components;
            IsNullable = (info->flags & PNTS_PROPERTY_NULLABLE) != 0;
            IsByPointOnly = (info->flags & PNTS_PROPERTY_BY_POINT_ONLY) != 0;
        }

        /// <summary>Unique in its tile.</summary>
        public string Name { get; }

        /// <summary>What the values are.</summary>
        public PropertyKind Kind { get; }

        /// <summary>Where the tile keeps them.</summary>
        public PropertyStorage Storage { get; }

        /// <summary>The type that holds the numbers exactly, or <see cref="NumberType.Default"/> if they are none.</summary>
        public NumberType Type { get; }

        /// <summary>The numbers in each value, or 0 if the values do not read as numbers.</summary>
        public int Components { get; }

        /// <summary>A value may be null, which reads as NaN in a float type and fails in any other.</summary>
        public bool IsNullable { get; }

        /// <summary>There are values for points but not for rows, as in a Draco column beside batch ids.</summary>
        public bool IsByPointOnly { get; }

        /// <summary>The numbers for each point, following any batch ids. Booleans read as 0 and 1, and enums as integers.</summary>
        public Values ByPoint() =>
            new Values(tile.Handle, tile.PointCount, Components, 0, (handle, first, count, output, error) =>
            {
                fixed (byte* utf8 = name) pnts_point_property(handle, utf8, first, count, output, error);
            });

        /// <summary>The numbers for each row.</summary>
        public Values ByRow() =>
            new Values(tile.Handle, tile.BatchLength, Components, 0, (handle, first, count, output, error) =>
            {
                fixed (byte* utf8 = name) pnts_batch_property(handle, utf8, first, count, output, error);
            });

        /// <summary>The least and the greatest value of a component, for a colour ramp. False if none is finite.</summary>
        public bool TryGetRange(out double min, out double max, int component = 0)
        {
            double least = 0, greatest = 0;
            pnts_error error;
            using (var lease = tile.Handle.Lease())
                fixed (byte* utf8 = name)
                {
                    pnts_batch_property_range(
                        lease.Tile, utf8, Interop.U32(component, nameof(component)), &least, &greatest, &error);
                }
            min = least;
            max = greatest;
            return error.Found();
        }

        /// <summary>A row's value, of any kind, as JSON.</summary>
        public string GetRowJson(long row) => Interop.FillText(tile.Handle, (lease, text, size, length, error) =>
        {
            fixed (byte* utf8 = name)
                pnts_batch_property_json(lease.Tile, utf8, Interop.U32(row, nameof(row)), text, size, length, error);
        });

        /// <summary>A point's value, of any kind, as JSON.</summary>
        public string GetPointJson(int point) => Interop.FillText(tile.Handle, (lease, text, size, length, error) =>
        {
            fixed (byte* utf8 = name)
                pnts_point_property_json(lease.Tile, utf8, Interop.U32(point, nameof(point)), text, size, length, error);
        });

        /// <summary>A row's string, or null where the value is null.</summary>
        public string GetString(long row)
        {
            string value = Interop.FillText(tile.Handle, (lease, text, size, length, error) =>
            {
                fixed (byte* utf8 = name)
                    pnts_batch_property_string(lease.Tile, utf8, Interop.U32(row, nameof(row)), text, size, length, error);
            });
            return value.Length == 0 && GetRowJson(row) == "null" ? null : value;
        }

        /// <summary>The strings of some rows, with null where the value is null.</summary>
        public string[] GetStrings(long first, long count)
        {
            uint start = Interop.U32(first, nameof(first)), rows = Interop.U32(count, nameof(count));
            using (var lease = tile.Handle.Lease())
                fixed (byte* utf8 = name)
                {
                    UIntPtr size;
                    pnts_error error;
                    pnts_batch_property_strings(lease.Tile, utf8, start, rows, null, UIntPtr.Zero, &size, null, null, &error);
                    error.ThrowIfFailed();

                    var strings = new string[Interop.Length(rows)];
                    fixed (byte* text = new byte[Interop.Length((ulong)size)], nulls = new byte[rows])
                    fixed (UIntPtr* offsets = new UIntPtr[rows + 1])
                    {
                        pnts_batch_property_strings(lease.Tile, utf8, start, rows, text, size, null, offsets, nulls, &error);
                        error.ThrowIfFailed();
                        for (int i = 0; i < strings.Length; i++)
                        {
                            uint from = (uint)offsets[i], length = (uint)offsets[i + 1] - from - 1;
                            strings[i] = nulls[i] != 0 ? null : Interop.Decode(text + from, (UIntPtr)length);
                        }
                    }
                    return strings;
                }
        }

        /// <summary>A binary or Draco column as it is stored.</summary>
        public StoredView GetView()
        {
            pnts_view view;
            pnts_error error;
            using (var lease = tile.Handle.Lease())
                fixed (byte* utf8 = name) pnts_batch_property_view(lease.Tile, utf8, &view, &error);
            error.ThrowIfFailed();
            return new StoredView(tile.Handle, &view);
        }
    }

    /// <summary>What a property's values are. Any kind may have nulls.</summary>
    public enum PropertyKind : uint
    {
        /// <summary>Numbers, or vectors of one length.</summary>
        Number = PNTS_KIND_NUMBER,
        /// <summary>Booleans.</summary>
        Boolean = PNTS_KIND_BOOLEAN,
        /// <summary>Strings. A glTF's enum also has a type, and gives its integers in a read of numbers.</summary>
        String = PNTS_KIND_STRING,
        /// <summary>Objects, other arrays, or a mixture. They read as JSON.</summary>
        Other = PNTS_KIND_OTHER,
    }

    /// <summary>Where a tile keeps a property.</summary>
    public enum PropertyStorage : uint
    {
        /// <summary>An array in the Batch Table's JSON.</summary>
        Json = PNTS_STORAGE_JSON,
        /// <summary>The Batch Table's binary body, or a glTF's buffers.</summary>
        Binary = PNTS_STORAGE_BINARY,
        /// <summary>The Draco stream.</summary>
        Draco = PNTS_STORAGE_DRACO,
        /// <summary>Classes of the hierarchy, from which rows inherit it.</summary>
        Hierarchy = PNTS_STORAGE_HIERARCHY,
    }
}
