using System;
using System.Collections.Generic;
using System.Runtime.InteropServices;

namespace Pnts.Native
{
    /// <summary>The fields of a vertex as C takes them, with the names of their properties pinned.</summary>
    internal readonly struct VertexLayout : IDisposable
    {
        public readonly pnts_field[] Fields;
        readonly GCHandle[] names;

        public VertexLayout(IReadOnlyList<VertexField> fields)
        {
            Fields = new pnts_field[fields.Count];
            names = new GCHandle[Fields.Length];
            try
            {
                for (int i = 0; i < Fields.Length; i++) Fields[i] = fields[i].ToNative(ref names[i]);
            }
            catch
            {
                Dispose();
                throw;
            }
        }

        public void Dispose()
        {
            foreach (var name in names)
                if (name.IsAllocated) name.Free();
        }
    }
}
