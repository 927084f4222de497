using System;
using Pnts.Native;
using static Pnts.Native.NativeMethods;

namespace Pnts
{
    /// <summary>The native library.</summary>
    public static unsafe class Library
    {
        static bool accepted;

        /// <summary>The version that is running, such as "1.1.0".</summary>
        public static string Version => Interop.Decode(pnts_version_string());

        // Not a static constructor, which would bury the message in a TypeInitializationException.
        internal static void Require()
        {
            if (accepted) return;
            string need = $"This binding needs the native library pnts {Needed.Text} or later";
            uint version;
            try
            {
                version = pnts_version();
            }
            catch (DllNotFoundException cause)
            {
                throw new DllNotFoundException(
                    $"{need}, but none for this platform could be loaded. " +
                    "In Unity, install the release's package or run scripts/unity-plugin, and restart the editor.", cause);
            }
            if (version < Needed.Number)
            {
                throw new NotSupportedException(
                    $"{need}, but {Version} is loaded. Replace it; in Unity, then restart the editor.");
            }
            accepted = true;
        }
    }
}
