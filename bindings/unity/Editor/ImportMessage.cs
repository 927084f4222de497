using System.Globalization;
using System.Text;

namespace Pnts
{
    /// <summary>What the importer logs. This uses nothing of Unity's, so that tests can run it.</summary>
    internal static class ImportMessage
    {
        /// <summary>The library escapes its own messages, but a file's name may hold any character.</summary>
        public static string About(string assetPath, string message)
        {
            var text = new StringBuilder();
            for (int i = 0, length; i < assetPath.Length; i += length)
            {
                length = char.IsSurrogatePair(assetPath, i) ? 2 : 1;
                int code = length == 2 ? char.ConvertToUtf32(assetPath, i) : assetPath[i];
                if (IsPrintable(CharUnicodeInfo.GetUnicodeCategory(assetPath, i))) text.Append(assetPath, i, length);
                else text.Append("\\u{").Append(code.ToString("x")).Append('}');
            }
            return $"{text}: {message}";
        }

        static bool IsPrintable(UnicodeCategory category) =>
            category != UnicodeCategory.Control && category != UnicodeCategory.Format &&
            category != UnicodeCategory.LineSeparator && category != UnicodeCategory.ParagraphSeparator &&
            category != UnicodeCategory.Surrogate;
    }
}
