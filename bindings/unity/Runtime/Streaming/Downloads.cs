using System;
using System.Collections.Generic;
using UnityEngine.Networking;

namespace Pnts
{
    /// <summary>Makes a stream's requests with UnityWebRequest, and has workers decode the replies where Unity keeps them.</summary>
    internal sealed class Downloads : IDisposable
    {
        enum State { Fetching, Decoding, Spent }

        sealed class Download
        {
            public StreamTaskId Id;
            public UnityWebRequest Web;
            public volatile State State;
        }

        readonly PointStream stream;
        readonly Workers workers;
        readonly List<Download> downloads = new List<Download>();

        public Downloads(PointStream stream, Workers workers)
        {
            this.stream = stream;
            this.workers = workers;
        }

        public void Start(StreamRequest request)
        {
            UnityWebRequest web = null;
            try
            {
                web = UnityWebRequest.Get(request.Url);
                // The stream follows redirects, and keeps the token from other servers.
                web.redirectLimit = 0;
                if (request.Authorization != null) web.SetRequestHeader("Authorization", request.Authorization);
                web.SendWebRequest();
                downloads.Add(new Download { Id = request.Id, Web = web });
            }
            catch (Exception error) when (error is InvalidOperationException || error is FormatException || error is ArgumentException)
            {
                web?.Dispose();
                bool isInsecure = error is InvalidOperationException && request.Url.StartsWith("http:", StringComparison.OrdinalIgnoreCase);
                string hint = isInsecure ? " (see \"Allow downloads over HTTP\" in the Player settings)" : "";
                stream.Fail(request.Id, error.Message + hint, retry: false);
            }
        }

        public void Cancel(StreamTaskId request)
        {
            foreach (var download in downloads)
                if (download.Id == request && download.State == State.Fetching) download.State = State.Spent;
        }

        /// <summary>Hands on the replies that have come, and frees those that have been decoded or cancelled.</summary>
        public void Poll()
        {
            for (int i = 0; i < downloads.Count; i++)
            {
                var download = downloads[i];
                if (download.State == State.Fetching && download.Web.isDone) Answer(download);
                if (download.State != State.Spent) continue;
                downloads.RemoveAt(i--);
                Free(download.Web);
            }
        }

        /// <summary>No worker may be running.</summary>
        public void Dispose()
        {
            foreach (var download in downloads) Free(download.Web);
            downloads.Clear();
        }

        static void Free(UnityWebRequest web)
        {
            web.Abort();
            web.Dispose();
        }

        void Answer(Download download)
        {
            var web = download.Web;
            long status = web.responseCode;
            // Unity calls a redirect that it may not follow an error of the connection.
            bool isWhole = web.result == UnityWebRequest.Result.Success || status >= 300;
            if (!isWhole)
            {
                stream.Fail(download.Id, web.error);
                download.State = State.Spent;
                return;
            }
            // What is not HTTP, such as an Android application's archive, may have no status.
            if (status == 0) status = 200;
            string location = status / 100 == 3 ? web.GetResponseHeader("Location") : null;
            uint.TryParse(web.GetResponseHeader("Retry-After"), out uint retryAfter);
            var body = web.downloadHandler.nativeData;
            download.State = State.Decoding;
            workers.Run(() =>
            {
                stream.Respond(download.Id, status, body.AsReadOnlySpan(), location, retryAfter);
                download.State = State.Spent;
            });
        }
    }
}
