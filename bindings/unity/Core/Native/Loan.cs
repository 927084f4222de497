using System;
using System.Threading;

namespace Pnts.Native
{
    /// <summary>Pinned memory or a lease, which handles borrow. The last of them to close gives it back.</summary>
    internal sealed class Loan
    {
        readonly IDisposable lent;
        int borrowers = 1;

        public Loan(IDisposable lent) => this.lent = lent;

        public Loan Share()
        {
            Interlocked.Increment(ref borrowers);
            return this;
        }

        public void GiveBack()
        {
            if (Interlocked.Decrement(ref borrowers) == 0) lent.Dispose();
        }
    }
}
