namespace Cluster.Engine;
internal static class Knob { public static float Get(string n, double d) => Environment.GetEnvironmentVariable(n) is { } s ? float.Parse(s, System.Globalization.CultureInfo.InvariantCulture) : (float)d; }
