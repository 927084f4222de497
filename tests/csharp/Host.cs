using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using Pnts;
using static Check;

// Does with a stream what an engine would, on a clock that runs fast. Its server is only a function.
sealed class Host : IDisposable
{
    public const string Local = "site/tileset.json", Remote = "https://tiles.test/tileset.json";
    public const string Ion = "https://ion.test/v1/assets/1/endpoint";

    // The origin of the tileset that site_files.rs writes.
    public static readonly Double3 Ground = new Double3(0, 6378237, 0);

    public readonly PointStream Stream;
    public readonly Dictionary<StreamMeshId, byte[]> Meshes = new Dictionary<StreamMeshId, byte[]>();
    public readonly List<StreamMesh> Added = new List<StreamMesh>();
    public readonly List<StreamRequest> Requests = new List<StreamRequest>();
    public readonly List<StreamTaskId> Cancels = new List<StreamTaskId>();
    public readonly List<StreamProblem> Problems = new List<StreamProblem>();
    public Action<Action> Run = task => task();
    public Action<StreamRequest> Server;
    public double Seconds, Tick = 0.1;

    public Host(string location, StreamOptions options = default(StreamOptions))
    {
        Stream = PointStream.Open(location, options);
        Server = Serve;
    }

    public void Dispose() => Stream.Dispose();

    // Looks down on the anchor, in east-north-up axes.
    public static Viewpoint From(double height) => new Viewpoint
    {
        Position = new Double3(0, 0, height),
        Direction = new Double3(0, 0, -1),
        Up = new Double3(0, 1, 0),
        VerticalFov = 1,
        ViewportWidth = 1000,
        ViewportHeight = 1000,
    };

    public void Serve(StreamRequest request)
    {
        string path = "site" + request.Url.Substring(request.Url.LastIndexOf('/'));
        if (File.Exists(path)) Stream.Respond(request.Id, 200, File.ReadAllBytes(path));
        else Stream.Respond(request.Id, 404, null);
    }

    public StreamStep Frame(params Viewpoint[] viewpoints)
    {
        var step = Stream.Update(viewpoints, Seconds += Tick);
        foreach (var request in step.Requests) Run(() => Server(request));
        foreach (var job in step.Jobs) Run(() => Stream.Work(job));
        foreach (var mesh in step.Added) Meshes.Add(mesh.Id, mesh.CopyVertices());
        foreach (var mesh in step.Removed) True(Meshes.Remove(mesh));
        True(step.Draws.All(draw => Meshes.ContainsKey(draw.Mesh)));
        Added.AddRange(step.Added);
        Requests.AddRange(step.Requests);
        Cancels.AddRange(step.Cancels);
        Problems.AddRange(step.Problems);
        return step;
    }

    public StreamStep Until(Func<StreamStep, bool> isDone, params Viewpoint[] viewpoints)
    {
        for (double limit = Seconds + 200; Seconds < limit;)
        {
            var step = Frame(viewpoints);
            if (isDone(step)) return step;
        }
        throw new Exception("the stream never got there");
    }

    public StreamStep Settle(params Viewpoint[] viewpoints) =>
        Until(step => step.Phase != StreamPhase.Loading, viewpoints.Length > 0 ? viewpoints : new[] { From(80) });

    // The vertices of each mesh that is drawn, in an order that does not depend on loading.
    public string Picture(StreamStep step) =>
        Show(step.Draws.Select(draw => Convert.ToBase64String(Meshes[draw.Mesh])).OrderBy(text => text, StringComparer.Ordinal));
}
