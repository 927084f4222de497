using System;
using System.Linq;
using System.Text;
using Pnts;
using static Check;

// No exception or warning holds a credential or a control character.
static class Messages
{
    const string Controls = "\u001b\n\u007f\u009b\u202e\u2066\u200b\u2028";

    static readonly string[] Uris =
    {
        "https://example.com/tileset.json?access_token=SECRET",
        "https://SECRET:SECRET@example.com/tileset.json#SECRET",
        "https://example.com/" + Controls + "/tileset.json",
    };

    // It lacks `refine`, which is a warning.
    static readonly byte[] Json = Encoding.UTF8.GetBytes(
        @"{""asset"": {""version"": ""1.1""}, ""geometricError"": 1, ""root"": {""geometricError"": 0,
        ""boundingVolume"": {""sphere"": [0, 0, 0, 1]}, ""content"": {""uri"": ""a.pnts""},
        ""children"": [{""geometricError"": 0, ""boundingVolume"": {""sphere"": [0, 0, 0, 1]}}]}}");

    static void Clean(string text)
    {
        if (text.Contains("SECRET") || text.IndexOfAny(Controls.ToCharArray()) >= 0) throw new Exception($"unfit for a log: {text}");
    }

    static void FailsCleanly(string words, Action action)
    {
        Exception error = Throws<PntsException>(action);
        True(error.Message.Contains(words));
        for (; error != null; error = error.InnerException) Clean(error.Message);
    }

    public static void ATilesetNamesItsUrisWithoutTheirCredentials()
    {
        foreach (string uri in Uris)
        {
            FailsCleanly("tileset.json", () => Tileset.Open(new byte[] { (byte)'{' }, uri));
            using (var tileset = Tileset.Open(Json, uri))
            {
                Clean(tileset.GetWarnings().Single().ToString());
                var content = tileset.EnumerateContents().Single();
                FailsCleanly("a.pnts", () => tileset.Read(content));
                FailsCleanly("a.pnts", () => tileset.Supply(content, Encoding.UTF8.GetBytes("b3dm")));
            }
        }
    }

    public static void APathIsEscaped() => FailsCleanly("absent", () => Tile.OpenFile("absent" + Controls));

    public static void ARefusedArgumentIsNotRepeated()
    {
        var error = Throws<ArgumentException>(() => Tileset.Open(Json, Uris[0] + "\0"));
        True(!error.ToString().Contains("SECRET"));
    }

    public static void TheImporterEscapesAnAssetsPath()
    {
        Equal("Assets/Z\u00fcrich \U0001F3D4.pnts: bad", ImportMessage.About("Assets/Z\u00fcrich \U0001F3D4.pnts", "bad"));
        Equal(@"\u{1b}\u{a}\u{9b}\u{202e}\u{2028}\u{e0041}\u{d800}: bad",
            ImportMessage.About("\u001b\n\u009b\u202e\u2028\U000E0041" + (char)0xd800, "bad"));
    }
}
