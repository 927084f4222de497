using System;
using System.Collections;
using System.IO;
using System.Linq;
using System.Reflection;
using Pnts;

// Runs the public methods of the class that the argument names.
static class Check
{
    static int Main(string[] arguments)
    {
        var tests = Type.GetType(arguments[0], true).GetMethods(BindingFlags.Public | BindingFlags.Static);
        int failures = 0;
        foreach (var test in tests)
        {
            try
            {
                test.Invoke(null, null);
            }
            catch (TargetInvocationException failure)
            {
                Console.Error.WriteLine($"{test.Name}: {failure.InnerException}");
                failures++;
            }
        }
        return tests.Length > 0 && failures == 0 ? 0 : 1;
    }

    public static string InRepository(string path) => Path.Combine(Environment.GetEnvironmentVariable("PNTS_ROOT"), path);

    public static string Sample => InRepository("examples/sample.pnts");

    public static void True(bool condition) => Equal(true, condition);

    public static void Equal<T>(T expected, T actual)
    {
        if (!Equals(expected, actual)) throw new Exception($"expected {expected}, found {actual}");
    }

    public static void Items(IEnumerable actual, params object[] expected) => Equal(Show(expected), Show(actual));

    public static string Show(IEnumerable items) =>
        string.Join(", ", items.Cast<object>().Select(item => FormattableString.Invariant($"{item ?? "(null)"}")));

    public static void Near(double expected, double actual, double tolerance = 1e-3)
    {
        if (!(Math.Abs(expected - actual) <= tolerance)) throw new Exception($"expected about {expected}, found {actual}");
    }

    public static void Near(Double3 expected, Double3 actual, double tolerance = 1e-3)
    {
        Near(expected.X, actual.X, tolerance);
        Near(expected.Y, actual.Y, tolerance);
        Near(expected.Z, actual.Z, tolerance);
    }

    public static T Throws<T>(Action action) where T : Exception
    {
        try
        {
            action();
        }
        catch (T expected)
        {
            return expected;
        }
        throw new Exception($"expected {typeof(T).Name}");
    }

    public static void Fails(Status status, string words, Action action)
    {
        var error = Throws<PntsException>(action);
        if (error.Status != status || !error.Message.Contains(words))
            throw new Exception($"expected {status} with \"{words}\", found {error.Status}: {error.Message}");
    }

    public static Double4x4 Translation(double x, double y, double z) =>
        new Double4x4(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1);
}
