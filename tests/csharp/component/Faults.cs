using System.Linq;
using Pnts;
using StandIn;
using UnityEngine;
using static Check;
using static Game;

// Each mistake gets one line in the log, however many frames follow, and mending it brings the picture back.
static class Faults
{
    const string Site = "site/tileset.json";

    static void Refuses(Game game, params string[] words)
    {
        Equal(StreamPhase.Failed, game.Settle().Cloud.Phase);
        Equal($"error: pnts: {game.Cloud.Error}", Engine.Log.FirstOrDefault());
        Logged(words);
    }

    static void Shows(Game game)
    {
        Equal(1280, game.Settle().Cloud.PointCount);
        Equal(null, game.Cloud.Error);
    }

    public static void AWrongUrl()
    {
        using (var game = new Game())
        {
            foreach (var mistake in new[]
            {
                new[] { Server("FILES") + "absent.json?key=secret", "404" },
                new[] { "absent.json?key=secret", "absent.json" },
                new[] { "ftp://user:secret@127.0.0.1/tileset.json", "ftp" },
                new[] { "http://127.0.0.1:99999/tileset.json?key=secret", "port" },
                new[] { "http://127.0.0.1 /tileset.json?key=secret", "127.0.0.1" },
                new[] { "site\0secret", "NUL" },
                new[] { "city/model.b3dm", "b3dm" },
            })
            {
                game.Cloud.Url = mistake[0];
                Refuses(game, mistake[1]);
            }
            game.Cloud.Url = Server("FILES") + Site + "?key=secret";
            Engine.AllowsHttp = false;
            Refuses(game, "Allow downloads over HTTP");
            Engine.AllowsHttp = true;
            game.Cloud.Reload();
            Shows(game);
        }
    }

    public static void AServerThatCannotBeReached()
    {
        // The stand-in refuses the name, and asks no resolver.
        using (var game = new Game("https://absent.test/tileset.json?key=secret"))
        {
            game.Until(() => Engine.Urls.Count > 12);
            Equal(StreamPhase.Outage, game.Cloud.Phase);
            Logged("absent.test", "Cannot resolve destination host");
        }
    }

    public static void AServerThatRecovers()
    {
        using (var game = new Game(Server("WAKING") + Site))
        {
            game.Until(() => game.Cloud.Error != null);
            Logged("503");
            Shows(game);
        }
    }

    public static void TooLittleMemoryIsNamedAsInTheInspector()
    {
        using (var game = new Game("heavy/0.pnts"))
        {
            game.Cloud.MaxMemoryMB = 1;
            Refuses(game, "set Max Memory MB to raise it");
        }
    }

    public static void WrongSettingsForIon()
    {
        using (var game = new Game(Site))
        {
            game.Cloud.IonAsset = 1;
            game.Cloud.IonToken = "secret-but-wrong";
            Refuses(game, "both a Url and an Ion Asset");
            game.Cloud.Url = null;
            Refuses(game, "401");
            game.Cloud.IonToken = "secret\r\nHost: other";
            Refuses(game, "the token has characters");
            game.Cloud.IonAsset = -1;
            game.Cloud.IonToken = "secret-user-token";
            Refuses(game, "Ion Asset is -1");
            game.Cloud.IonAsset = 1;
            game.Cloud.IonServer = "secret-user-token";
            Refuses(game, "Ion Server must start with");
            game.Cloud.IonServer = Server("ION");
            game.Cloud.MaxMemoryMB = 0;
            Refuses(game, "Max Memory MB is 0");
            game.Cloud.MaxMemoryMB = 100;
            Items(new object[] { game.Cloud.Phase, game.Cloud.Error }, StreamPhase.Loading, null);
            Shows(game);
        }
    }

    public static void AWrongStyleLeavesTheLastGoodOne()
    {
        using (var game = new Game(Site))
        {
            game.Cloud.Style = @"{""show"": ""${serial} <""}";
            Equal(1280, game.Settle().Cloud.PointCount);
            Logged("error: pnts: The style is ignored: show, column 12");
            game.Cloud.Style = @"{""show"": ""${serial} < 1000""}";
            Equal(256, game.Settle().Cloud.PointCount);
            // A script that builds its style makes the same mistake in each frame.
            for (int frame = 10; frame < 99; frame++)
            {
                game.Cloud.Style = $@"{{""show"": ""{frame} <""}}";
                game.Frame();
            }
            Equal(256, game.Settle().Cloud.PointCount);
            Logged(game.Cloud.Error);
            game.Cloud.Style = @"{""show"": ""${cereal} === undefined""}";
            Shows(game);
            Logged("warning: pnts:", "cereal");
        }
    }

    public static void AWrongAnchorDetailOrBudget()
    {
        using (var game = new Game(Site).Settle())
        {
            game.Cloud.UseAnchor = true;
            foreach (double latitude in new[] { 91, 92, double.NaN })
            {
                game.Cloud.Anchor.Latitude = latitude;
                Equal(1280, game.Settle().Cloud.PointCount);
            }
            Logged("no place on Earth");
            game.Cloud.Anchor = new Geodetic(8, 47, 0);
            game.Cloud.Url = "line.pnts";
            Equal(4, game.Settle().Cloud.PointCount);
            Logged("not Earth-centred");

            game.Cloud.UseAnchor = false;
            game.Cloud.Url = Site;
            Shows(game);
            game.Cloud.Detail = float.NaN;
            game.Settle();
            Logged("Nothing is drawn");
            game.Cloud.Detail = 1;
            game.Cloud.PointBudget = 255;
            Equal(0, game.Settle().Cloud.PointCount);
            Logged(game.Cloud.Error, "Point Budget");
            // Under a style that uses the time, the picture is never final.
            game.Cloud.Style = @"{""pointSize"": ""${tiles3d_tileset_time}""}";
            game.Cloud.PointBudget = 0;
            game.Until(() => game.Cloud.Error == null);
            game.Cloud.Style = "";
            Shows(game);
        }
    }

    public static void AMissingTileCostsOnlyItself()
    {
        using (var game = new Game(Server("HOLED") + Site))
        {
            Equal(1024, game.Settle().Cloud.PointCount);
            Logged("error: pnts:", "0.pnts", "404");
        }
    }

    public static void AProjectOrADeviceThatCannotDrawIt()
    {
        using (var game = new Game(Site))
        {
            Engine.HasShaders = false;
            Refuses(game, "The shader PntsCloud is missing");
            Engine.HasShaders = true;
            SystemInfo.maxComputeBufferInputsVertex = 0;
            game.Cloud.Reload();
            Refuses(game, "graphics device");
            SystemInfo.maxComputeBufferInputsVertex = 4;
            SystemInfo.maxGraphicsBufferSize = 79;
            game.Cloud.Url = "line.pnts";
            game.Settle();
            Logged("line.pnts is left out", "80 bytes");
        }
    }
}

// component.rs runs this without the library.
static class NoLibrary
{
    public static void TheComponentSaysSoOnce()
    {
        using (var game = new Game("line.pnts").Settle()) Logged("needs the native library");
    }

    public static void TheImporterSaysWhatToDoAfterwards()
    {
        Engine.Reset();
        Equal(null, Editing.Import("line.pnts"));
        Logged("error: line.pnts:", "needs the native library", "choose Reimport");
    }
}
