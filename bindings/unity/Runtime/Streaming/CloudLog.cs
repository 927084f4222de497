using UnityEngine;

namespace Pnts
{
    /// <summary>Logs what goes wrong with a cloud, once and not in each frame, and keeps what its inspector shows.</summary>
    internal sealed class CloudLog
    {
        public enum Setting { Style, Anchor, View, Budget }

        readonly Object owner;
        readonly string[] faults = new string[4];
        string lastFailure;

        public CloudLog(Object owner) => this.owner = owner;

        public string Error => faults[0] ?? faults[1] ?? faults[2] ?? faults[3] ?? lastFailure;

        /// <summary>Mono puts the name of a bad argument on a second line.</summary>
        public static string FirstLine(System.Exception error) => error.Message.Split('\r', '\n')[0];

        public bool Has(Setting setting) => faults[(int)setting] != null;

        /// <summary>Says what is wrong with a setting now, or with null that nothing is.</summary>
        public void Set(Setting setting, string fault)
        {
            if (fault != null && fault != faults[(int)setting]) Debug.LogError($"pnts: {fault}", owner);
            faults[(int)setting] = fault;
        }

        public void Add(StreamStep step)
        {
            foreach (var problem in step.Problems)
            {
                string message = problem.Message.Replace("max_memory in the options", "Max Memory MB");
                if (problem.Status == null) Debug.LogWarning($"pnts: {message}", owner);
                else Debug.LogError($"pnts: {lastFailure = message}", owner);
            }
            if (step.Points == 0)
            {
                if (step.Phase == StreamPhase.Final && step.IsLimitedByPoints)
                    Set(Setting.Budget, "Nothing is drawn. Raise Point Budget, unless a style hides every point.");
                return;
            }
            Set(Setting.Budget, null);
            // No file is lost or awaited, so a server that had failed has recovered.
            if (step.FailedCount == 0 && step.PendingCount == 0) lastFailure = null;
        }
    }
}
