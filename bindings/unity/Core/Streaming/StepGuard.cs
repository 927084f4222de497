using System;
using Pnts.Native;

namespace Pnts
{
    /// <summary>
    /// Knows which step of a stream is the latest, since an update frees or overwrites what the one before it listed.
    /// Updates and reads of a step lock it. Workers and disposal do not, so they never wait for either.
    /// </summary>
    internal sealed class StepGuard : IDisposable
    {
        readonly Handle stream;
        long latest;
        int borrowers;

        // The handle itself stays open until the last worker has left.
        volatile bool isDisposed;

        public StepGuard(Handle stream) => this.stream = stream;

        public void Dispose()
        {
            isDisposed = true;
            stream.Dispose();
        }

        public Lease Lease()
        {
            RequireOpen();
            return stream.Lease();
        }

        public bool TryLease(out Lease lease)
        {
            lease = default(Lease);
            return !isDisposed && stream.TryLease(out lease);
        }

        /// <summary>Ends the latest step. The caller holds the lock, so a borrower can only be its own thread.</summary>
        public Ticket NextStep()
        {
            if (borrowers > 0) throw new InvalidOperationException("A stream cannot be updated inside BorrowVertices.");
            return new Ticket(this, ++latest);
        }

        void RequireOpen()
        {
            if (isDisposed) throw new ObjectDisposedException(nameof(PointStream));
        }

        /// <summary>The right to read one step. The default belongs to no step.</summary>
        public readonly struct Ticket
        {
            readonly StepGuard guard;
            readonly long step;

            public Ticket(StepGuard guard, long step)
            {
                this.guard = guard;
                this.step = step;
            }

            /// <summary>Throws if the step is over.</summary>
            public void Require()
            {
                if (guard == null) return;
                guard.RequireOpen();
                lock (guard)
                    if (guard.latest != step)
                        throw new InvalidOperationException("The stream has been updated since this step. Use a step before the next Update.");
            }

            public T Read<T>(T[] items, int index)
            {
                lock (guard)
                {
                    Require();
                    return items[index];
                }
            }

            /// <summary>Keeps the step's native memory alive, against updates and disposal, while it is read.</summary>
            public unsafe void Borrow(IntPtr data, int size, VertexReader reader)
            {
                if (guard == null) throw new InvalidOperationException("This mesh comes from no stream.");
                lock (guard)
                    using (guard.Lease())
                    {
                        Require();
                        guard.borrowers++;
                        try
                        {
                            reader(new ReadOnlySpan<byte>((void*)data, size));
                        }
                        finally
                        {
                            guard.borrowers--;
                        }
                    }
            }
        }
    }
}
