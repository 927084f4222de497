using System;
using System.Buffers;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Runtime.InteropServices;
using System.Threading;
using Pnts;
using static Check;

static class Lifetimes
{
    // Input that counts its pins, and is wiped when the last one goes.
    sealed unsafe class Input : MemoryManager<byte>
    {
        readonly byte[] bytes;
        public int Pins;

        public Input(string path) => bytes = File.ReadAllBytes(path);

        public ReadOnlyMemory<byte> Bytes => CreateMemory(bytes.Length);

        public override Span<byte> GetSpan() => bytes;

        public override MemoryHandle Pin(int index = 0)
        {
            Interlocked.Increment(ref Pins);
            var pin = GCHandle.Alloc(bytes, GCHandleType.Pinned);
            return new MemoryHandle((byte*)pin.AddrOfPinnedObject() + index, pin, this);
        }

        public override void Unpin()
        {
            if (Interlocked.Decrement(ref Pins) == 0) Array.Clear(bytes, 0, bytes.Length);
        }

        protected override void Dispose(bool disposing) { }
    }

    // Mono scans stacks conservatively, so garbage is made on a thread that then ends.
    static void CollectAfter(Action action)
    {
        var thread = new Thread(() => action());
        thread.Start();
        thread.Join();
        GC.Collect();
        GC.WaitForPendingFinalizers();
    }

    public static void BorrowedInputSurvivesCollections()
    {
        Tile tile = null;
        CollectAfter(() => tile = Tile.Borrow(new byte[3].Concat(File.ReadAllBytes("line.pnts")).ToArray().AsMemory(3)));
        CollectAfter(() => Enumerable.Range(0, 100000).Select(i => new byte[200]).ToList());
        Items(tile.Positions().ToArray<float>().Skip(9), 3, 6, 9);
        using (Tile copy = Tile.Open(File.ReadAllBytes(Sample)), borrowed = Tile.Borrow(File.ReadAllBytes(Sample)))
            True(copy.MemoryUsage >= borrowed.MemoryUsage + new FileInfo(Sample).Length);
    }

    public static void InputIsUnpinnedOnce()
    {
        var input = new Input("line.pnts");
        var tile = Tile.Borrow(input.Bytes);
        Equal(1, input.Pins);
        tile.Dispose();
        tile.Dispose();
        Equal(0, input.Pins);

        Throws<PntsException>(() => Tile.Borrow(input.Bytes));
        Throws<PntsException>(() => Composite.Borrow(input.Bytes));
        Equal(0, input.Pins);

        input = new Input("mixed.cmpt");
        CollectAfter(() => Composite.Borrow(input.Bytes).GetTiles()[0].Open());
        Equal(0, input.Pins);
    }

    public static void AnInnerTileHoldsItsComposite()
    {
        var input = new Input("mixed.cmpt");
        var composite = Composite.Borrow(input.Bytes);
        var inner = composite.GetTiles();
        var tile = inner[0].Open();
        Throws<PntsException>(() => inner[1].Open());
        composite.Dispose();
        Items(tile.Positions().ToArray<float>().Skip(9), 3, 6, 9);
        tile.Dispose();
        Equal(0, input.Pins);
        Throws<ObjectDisposedException>(() => inner[0].Open());
        Throws<ObjectDisposedException>(() => inner[0].ToArray());
    }

    static Tile Restyled(Tile source)
    {
        using (source)
        using (var style = Style.Open(@"{""show"": ""${POSITION}.x > 0""}"))
            return style.Apply(source);
    }

    public static void AStyledTileKeepsTheInputButNotItsSource()
    {
        var input = new Input("line.pnts");
        var source = Tile.Borrow(input.Bytes);
        var once = Restyled(source);
        var twice = Restyled(once);
        Throws<ObjectDisposedException>(() => source.GetInfo());
        Throws<ObjectDisposedException>(() => once.GetInfo());
        Equal(1, input.Pins);
        Items(twice.Positions().ToArray<float>().Skip(6), 3, 6, 9);
        twice.Dispose();
        twice.Dispose();
        Equal(0, input.Pins);
    }

    public static void AStyledInnerTileHoldsTheComposite()
    {
        var input = new Input("mixed.cmpt");
        Tile styled;
        using (var composite = Composite.Borrow(input.Bytes)) styled = Restyled(composite.GetTiles()[0].Open());
        Items(styled.Positions().ToArray<float>().Skip(6), 3, 6, 9);
        styled.Dispose();
        Equal(0, input.Pins);
    }

    public static void ASourceKeepsItsInputAfterItsStyledTiles()
    {
        var input = new Input("line.pnts");
        using (var source = Tile.Borrow(input.Bytes))
        {
            var style = Style.Open("{}");
            style.Apply(source).Dispose();
            CollectAfter(() => style.Apply(source));
            Throws<PntsException>(() => style.Apply(source, default(Double4x4)));
            style.Dispose();
            Throws<ObjectDisposedException>(() => style.Apply(source));
            Items(source.Positions().ToArray<float>().Skip(9), 3, 6, 9);
        }
        Equal(0, input.Pins);
    }

    public static void AStyledTileOutlivesItsSourcesFinalizer()
    {
        var input = new Input("line.pnts");
        Tile styled = null;
        CollectAfter(() => styled = Style.Open("{}").Apply(Tile.Borrow(input.Bytes)));
        Items(styled.Positions().ToArray<float>().Skip(9), 3, 6, 9);
        styled.Dispose();
        Equal(0, input.Pins);
    }

    public static void WhatATileGaveOutKeepsItFromTheFinalizer()
    {
        var input = new Input("line.pnts");
        Values positions = null;
        CollectAfter(() => positions = Tile.Borrow(input.Bytes).Positions());
        Items(positions.ToArray<float>().Skip(9), 3, 6, 9);
    }

    public static void UseAfterDisposeThrows()
    {
        var tile = Tile.OpenFile(Sample);
        var positions = tile.Positions();
        var property = tile.FindProperty("Intensity");
        var view = property.GetView();
        tile.Dispose();
        Equal("Tile", Throws<ObjectDisposedException>(() => tile.GetInfo()).ObjectName);
        Throws<ObjectDisposedException>(() => positions.ToArray<float>());
        Throws<ObjectDisposedException>(() => property.GetRowJson(0));
        Throws<ObjectDisposedException>(() => view.CopyTo(new byte[view.Size]));
    }

    // A read that lost its tile half way would see the wiped input.
    public static void DisposeWaitsForOtherThreadsReads()
    {
        for (int round = 0; round < 10; round++)
        {
            var input = new Input(Sample);
            var tile = Tile.Borrow(input.Bytes);
            var positions = tile.Positions(Double4x4.Identity);
            double last = positions.ToArray<double>().Last();
            var started = new CountdownEvent(2);
            int wrong = 0;
            var threads = new List<Thread>();
            for (int i = 0; i < 2; i++) threads.Add(new Thread(() =>
            {
                var output = new double[6000];
                started.Signal();
                Throws<ObjectDisposedException>(() =>
                {
                    while (true)
                    {
                        positions.Read(0, output.AsSpan());
                        if (output[5999] != last) Interlocked.Increment(ref wrong);
                    }
                });
            }));
            threads.ForEach(thread => thread.Start());
            started.Wait();
            tile.Dispose();
            threads.ForEach(thread => thread.Join());
            Items(new[] { wrong, input.Pins }, 0, 0);
        }
    }
}
