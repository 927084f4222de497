using System;
using System.Collections.Generic;
using System.Runtime.InteropServices;
using Pnts.Native;
using static Pnts.Native.NativeMethods;

namespace Pnts
{
    /// <summary>
    /// A tileset: its tree, the external tilesets supplied so far, and the state of each content. It holds no
    /// points. Any thread may make any call at any time.
    /// </summary>
    public sealed unsafe class Tileset : IDisposable
    {
        internal readonly Handle Handle = new Handle(nameof(Tileset), tileset => pnts_tileset_close((pnts_tileset*)tileset));

        Tileset() { }

        /// <summary>Opens tileset JSON, gzipped or not. Contents' URIs resolve against <paramref name="uri"/>.</summary>
        public static Tileset Open(ReadOnlySpan<byte> json, string uri, TilesetOptions options = default(TilesetOptions))
        {
            var raw = options.ToNative();
            var tileset = new Tileset();
            pnts_tileset* opened;
            pnts_error error;
            fixed (byte* data = &MemoryMarshal.GetReference(json))
            fixed (byte* utf8 = Interop.Encode(uri, nameof(uri)))
                pnts_tileset_open(data, (UIntPtr)json.Length, utf8, &raw, &opened, &error);
            tileset.Handle.Own(opened, &error);
            return tileset;
        }

        /// <summary>Opens a local tileset, whose contents <see cref="Read"/> can then read.</summary>
        public static Tileset OpenFile(string path, TilesetOptions options = default(TilesetOptions))
        {
            var raw = options.ToNative();
            var tileset = new Tileset();
            pnts_tileset* opened;
            pnts_error error;
            fixed (byte* utf8 = Interop.Encode(path, nameof(path))) pnts_tileset_open_file(utf8, &raw, &opened, &error);
            tileset.Handle.Own(opened, &error);
            return tileset;
        }

        /// <summary>Frees the tileset, once the calls that other threads are making have returned.</summary>
        public void Dispose() => Handle.Dispose();

        /// <summary>Whether the tileset is probably Earth-centred, by the volume and the transform at its top.</summary>
        public bool IsEarthCentered
        {
            get { using (var lease = Handle.Lease()) return pnts_tileset_is_earth_centered(lease.Tileset) != 0; }
        }

        /// <summary>What the JSON left out, and what was assumed in its place. External tilesets can add more.</summary>
        public IReadOnlyList<Warning> GetWarnings()
        {
            using (var lease = Handle.Lease())
            {
                var warnings = new Warning[pnts_tileset_warning_count(lease.Tileset)];
                for (uint i = 0; i < warnings.Length; i++)
                    warnings[i] = new Warning(pnts_tileset_warning_code(lease.Tileset, i), pnts_tileset_warning_message(lease.Tileset, i));
                return warnings;
            }
        }

        /// <summary>
        /// Where to fetch a content. The file chooses it, so it may name any scheme and any host. It may hold
        /// credentials, so keep it out of logs.
        /// </summary>
        public string GetUri(ContentId content) => Interop.FillText(Handle, (lease, text, size, length, error) =>
            pnts_tileset_uri(lease.Tileset, (ulong)content, text, size, length, error));

        /// <summary>
        /// The bytes of a content that is in a data URI or, after <see cref="OpenFile"/>, in a local file.
        /// <see cref="Status.Unsupported"/> means that the caller must fetch it.
        /// </summary>
        public byte[] Read(ContentId content)
        {
            var bytes = Interop.Fill(Handle, 0, (lease, data, size, length, error) =>
                pnts_tileset_read(lease.Tileset, (ulong)content, data, size, length, error));
            var array = bytes.Array;
            Array.Resize(ref array, bytes.Count);
            return array;
        }

        /// <summary>
        /// Says what a content's bytes are. An external tileset or a subtree joins the tree and is then ready. Points are
        /// the caller's to open, and to report with <see cref="SetState"/>. Anything else throws, and the content has failed.
        /// </summary>
        public ContentKind Supply(ContentId content, ReadOnlySpan<byte> data)
        {
            uint kind;
            pnts_error error;
            using (var lease = Handle.Lease())
                fixed (byte* bytes = &MemoryMarshal.GetReference(data))
                    pnts_tileset_supply(lease.Tileset, (ulong)content, bytes, (UIntPtr)data.Length, &kind, &error);
            error.ThrowIfFailed();
            return (ContentKind)kind;
        }

        /// <summary>Reports where a content stands, and with <see cref="ContentState.Ready"/> how many points it has.</summary>
        public void SetState(ContentId content, ContentState state, long points = 0)
        {
            pnts_error error;
            using (var lease = Handle.Lease())
                pnts_tileset_set_state(lease.Tileset, (ulong)content, (uint)state, Interop.U64(points, nameof(points)), &error);
            error.ThrowIfFailed();
        }

        /// <summary>
        /// Marks as unloaded the ready content that no selector has needed for longest, for the caller to free.
        /// False once all such contents together have at most <paramref name="keepPoints"/> points.
        /// </summary>
        public bool TryEvict(long keepPoints, out ContentId content)
        {
            using (var lease = Handle.Lease())
                content = (ContentId)pnts_tileset_evict(lease.Tileset, Interop.U64(keepPoints, nameof(keepPoints)));
            return content != ContentId.None;
        }

        /// <summary>The root tile.</summary>
        public TileId Root
        {
            get { using (var lease = Handle.Lease()) return (TileId)pnts_tileset_root(lease.Tileset); }
        }

        /// <summary>Describes a tile.</summary>
        public TilesetTile GetTile(TileId tile)
        {
            pnts_tileset_tile_info info;
            pnts_error error;
            using (var lease = Handle.Lease()) pnts_tileset_tile(lease.Tileset, (ulong)tile, &info, &error);
            error.ThrowIfFailed();
            return new TilesetTile(&info);
        }

        /// <summary>Describes a content.</summary>
        public TilesetContent GetContent(ContentId content)
        {
            pnts_tileset_content_info info;
            pnts_error error;
            using (var lease = Handle.Lease()) pnts_tileset_content(lease.Tileset, (ulong)content, &info, &error);
            error.ThrowIfFailed();
            return new TilesetContent(&info);
        }

        /// <summary>
        /// Every content, with those of the external tilesets and subtrees that are supplied during the loop. If the
        /// memory limit leaves some out, <see cref="GetWarnings"/> has <see cref="WarningCode.MemoryLimit"/>.
        /// </summary>
        public IEnumerable<ContentId> EnumerateContents() => ContentWalk.All(this);

        /// <summary>The contents of one tile.</summary>
        public IEnumerable<ContentId> EnumerateContents(TileId tile) => ContentWalk.Of(this, GetTile(tile));

        internal ContentId NextContent(ContentId content)
        {
            using (var lease = Handle.Lease()) return (ContentId)pnts_tileset_next_content(lease.Tileset, (ulong)content);
        }

        /// <summary>
        /// How far each point of a content lies outside its bounding volumes: 0 inside. <paramref name="xyz"/>
        /// holds three numbers a point, in the tileset's world.
        /// </summary>
        public double[] GetDistancesOutside(ContentId content, ReadOnlySpan<double> xyz)
        {
            if (xyz.Length % 3 != 0) throw new ArgumentException("It takes three numbers a point.", nameof(xyz));
            var distances = new double[xyz.Length / 3];
            pnts_error error;
            using (var lease = Handle.Lease())
                fixed (double* points = &MemoryMarshal.GetReference(xyz))
                fixed (double* output = distances)
                    pnts_tileset_distances_outside(lease.Tileset, (ulong)content, points, (uint)distances.Length, output, &error);
            error.ThrowIfFailed();
            return distances;
        }
    }

    // An iterator cannot be in an unsafe class.
    static class ContentWalk
    {
        public static IEnumerable<ContentId> All(Tileset tileset)
        {
            var content = ContentId.None;
            while ((content = tileset.NextContent(content)) != ContentId.None) yield return content;
        }

        public static IEnumerable<ContentId> Of(Tileset tileset, TilesetTile tile)
        {
            var content = tile.FirstContent;
            for (int i = 0; i < tile.ContentCount; i++, content = tileset.NextContent(content)) yield return content;
        }
    }

    /// <summary>How to open a tileset. Zero is the default in every member.</summary>
    public struct TilesetOptions
    {
        /// <summary>The bytes that the tree may take. The default is 128 MiB plus 64 times the size of each different file.</summary>
        public long MaxMemory { get; set; }

        /// <summary>Lets <see cref="Tileset.Read"/> read regular files outside the root tileset's folder.</summary>
        public bool AllowOutsideFiles { get; set; }

        /// <summary>Takes glTF contents to be z-up, whatever the tileset says, as py3dtiles writes them.</summary>
        public bool GltfZUp { get; set; }

        /// <summary>Keeps up to 8 MiB of warnings instead of 100, for a validator that counts them.</summary>
        public bool MoreWarnings { get; set; }

        /// <summary>
        /// Lets <see cref="Tileset.TryEvict"/> also free the external tilesets and subtrees that no selector needs. The
        /// ids inside them are then refused.
        /// </summary>
        public bool FreeUnused { get; set; }

        internal pnts_tileset_options ToNative() => new pnts_tileset_options
        {
            max_memory = Interop.U64(MaxMemory, nameof(MaxMemory)),
            flags = (AllowOutsideFiles ? PNTS_TILESET_ALLOW_OUTSIDE_FILES : 0) | (GltfZUp ? PNTS_TILESET_GLTF_Z_UP : 0)
                | (MoreWarnings ? PNTS_TILESET_MORE_WARNINGS : 0) | (FreeUnused ? PNTS_TILESET_FREE_UNUSED : 0),
        };
    }
}
