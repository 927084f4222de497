using System;
using System.Collections;
using System.Collections.Generic;

namespace Pnts
{
    /// <summary>
    /// One of a step's lists. It throws after the stream's next update or its disposal, but items taken from it are
    /// copies. <c>foreach</c> makes no garbage.
    /// </summary>
    public readonly struct StepList<T> : IReadOnlyList<T>
    {
        readonly T[] items;
        readonly int count;
        readonly StepGuard.Ticket ticket;

        internal StepList(ArraySegment<T> items, StepGuard.Ticket ticket)
        {
            this.items = items.Array;
            count = items.Count;
            this.ticket = ticket;
        }

        /// <summary>The number of items.</summary>
        public int Count
        {
            get
            {
                ticket.Require();
                return count;
            }
        }

        /// <summary>One item.</summary>
        public T this[int index] =>
            (uint)index < (uint)count ? ticket.Read(items, index) : throw new ArgumentOutOfRangeException(nameof(index));

        /// <summary>For <c>foreach</c>.</summary>
        public Enumerator GetEnumerator() => new Enumerator(this);

        IEnumerator<T> IEnumerable<T>.GetEnumerator() => GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

        /// <summary>Goes through a list.</summary>
        public struct Enumerator : IEnumerator<T>
        {
            readonly StepList<T> list;
            readonly int count;
            int index;

            internal Enumerator(StepList<T> list)
            {
                this.list = list;
                count = list.Count;
                index = -1;
            }

            /// <summary>The item that it is at.</summary>
            public T Current => list[index];

            object IEnumerator.Current => Current;

            /// <summary>False after the last item.</summary>
            public bool MoveNext() => ++index < count;

            void IEnumerator.Reset() => index = -1;

            /// <summary>Does nothing.</summary>
            public void Dispose() { }
        }
    }
}
