using System;
using System.Collections.Generic;
using UnityEngine;

namespace Pnts
{
    /// <summary>The stream of a <see cref="PointCloud"/>, with the downloads, threads and buffers that serve it.</summary>
    internal sealed class OpenCloud : IDisposable
    {
        public readonly PointBuffers Buffers;
        readonly PointStream stream;
        readonly Workers workers = new Workers();
        readonly Downloads downloads;
        readonly CloudLog log;

        StreamStep step;
        Attribution[] attributions = Array.Empty<Attribution>();
        string styleText = "";
        Style style;
        double styleStart;
        // The anchor that the stream chose when it found the points, and the one that it was last given.
        Double3? middle;
        Geodetic? anchor;
        bool isPlaced;

        public OpenCloud(CloudSource source, UnityEngine.Object owner)
        {
            log = new CloudLog(owner);
            stream = source.Open(Application.streamingAssetsPath);
            downloads = new Downloads(stream, workers);
            try
            {
                Buffers = new PointBuffers();
            }
            catch
            {
                stream.Dispose();
                throw;
            }
        }

        /// <summary>The phase, given the style that is wanted.</summary>
        public StreamPhase PhaseWith(string text)
        {
            // The step that finds the points is final only because it has had no cameras.
            bool isBehind = !isPlaced || (text ?? "") != styleText;
            return step.Phase == StreamPhase.Final && step.IsPlaced && isBehind ? StreamPhase.Loading : step.Phase;
        }

        public float Progress => isPlaced ? (float)step.Progress : 0;

        public long PointCount => step.Points;

        public IReadOnlyList<Attribution> Attributions => attributions;

        public Geodetic? Middle => middle != null && step.IsEarthCentered ? Earth.ToGeodetic(middle.Value) : (Geodetic?)null;

        public string Error => log.Error;

        public Bounds? BoundsIn(Matrix4x4 toWorld) => isPlaced ? toWorld.Enclose(step.Min.Narrow(), step.Max.Narrow()) : (Bounds?)null;

        /// <summary>Call it in each frame. A style that is refused leaves the last good one in place.</summary>
        public void SetStyle(string text, double seconds)
        {
            if ((text ?? "") != styleText)
            {
                styleText = text ?? "";
                try
                {
                    var next = string.IsNullOrWhiteSpace(text) ? null : Style.Open(text);
                    style?.Dispose();
                    style = next;
                    styleStart = seconds;
                    log.Set(CloudLog.Setting.Style, null);
                }
                catch (Exception error) when (error is PntsException || error is ArgumentException)
                {
                    log.Set(CloudLog.Setting.Style, $"The style is ignored: {CloudLog.FirstLine(error)}");
                }
            }
            stream.SetStyle(style, new StyleOptions { Time = 1000 * (seconds - styleStart) });
        }

        /// <summary>Call it in each frame. It waits for the points, since only they show whether the data is on the Earth.</summary>
        public void SetAnchor(Geodetic? place)
        {
            if (middle == null || IsSame(place, anchor)) return;
            anchor = place;
            string fault = place == null || step.IsEarthCentered ? null : "The anchor is ignored, since the data is not Earth-centred.";
            try
            {
                stream.SetAnchor(place != null && fault == null ? Earth.FromGeodetic(place.Value) : middle.Value);
            }
            catch (PntsException)
            {
                fault = "The anchor is ignored, since it is no place on Earth.";
            }
            log.Set(CloudLog.Setting.Anchor, fault);
        }

        static bool IsSame(Geodetic? a, Geodetic? b) => a == null || b == null
            ? a.HasValue == b.HasValue
            : a.Value.Longitude.Equals(b.Value.Longitude) && a.Value.Latitude.Equals(b.Value.Latitude) && a.Value.Height.Equals(b.Value.Height);

        /// <summary>Does one frame's work, and returns whether there is something new to show.</summary>
        public bool Update(ReadOnlySpan<Viewpoint> viewpoints, double seconds)
        {
            workers.ThrowIfFailed();
            downloads.Poll();
            var before = step;
            // Without cameras until the anchor can be set, nothing is drawn in the wrong place.
            isPlaced = middle != null;
            step = Step(isPlaced ? viewpoints : ReadOnlySpan<Viewpoint>.Empty, seconds);
            if (step.IsPlaced && middle == null) middle = step.Anchor;

            foreach (var request in step.Cancels) downloads.Cancel(request);
            foreach (var request in step.Requests) downloads.Start(request);
            foreach (var job in step.Jobs) Work(job);
            foreach (var mesh in step.Removed) Buffers.Release(mesh);
            foreach (var mesh in step.Added) Buffers.Upload(mesh);
            log.Add(step);
            if (step.Attributions.Count != attributions.Length) attributions = new List<Attribution>(step.Attributions).ToArray();
            return Buffers.Show(step.Draws) || step.Phase != before.Phase || step.Progress != before.Progress;
        }

        // A view that is refused costs the picture only until it is mended.
        StreamStep Step(ReadOnlySpan<Viewpoint> viewpoints, double seconds)
        {
            try
            {
                var next = stream.Update(viewpoints, seconds);
                log.Set(CloudLog.Setting.View, null);
                return next;
            }
            catch (PntsException error) when (error.Status == Status.InvalidArgument)
            {
                if (!log.Has(CloudLog.Setting.View)) log.Set(CloudLog.Setting.View, $"Nothing is drawn: {error.Message}");
                return stream.Update(ReadOnlySpan<Viewpoint>.Empty, seconds);
            }
        }

        // In Update itself, the lambda's closure would be made in frames that have no job.
        void Work(StreamTaskId job) => workers.Run(() => stream.Work(job));

        /// <summary>The ray and its radius are in the world, and it widens at an angle.</summary>
        public PointHit? Pick(Transform transform, Ray ray, double radius, double angle)
        {
            Matrix4x4 toWorld = transform.localToWorldMatrix, toCloud = transform.worldToLocalMatrix;
            float scale = toWorld.Scale();
            if (!(scale > 0)) return null;
            var found = stream.Pick(new PickRay
            {
                Origin = toCloud.MultiplyPoint3x4(ray.origin).Widen(),
                Direction = toCloud.MultiplyVector(ray.direction).Widen(),
                Radius = radius / scale,
                Angle = angle,
            });
            if (found == null) return null;
            var hit = found.Value;
            return new PointHit(stream, hit, step.IsEarthCentered, toWorld.MultiplyPoint3x4(hit.Position.Narrow()), (float)hit.Distance * scale);
        }

        public void Dispose()
        {
            // The workers go first, because they read the downloads' bytes in place.
            workers.Dispose();
            downloads.Dispose();
            stream.Dispose();
            style?.Dispose();
            Buffers.Dispose();
        }
    }
}
