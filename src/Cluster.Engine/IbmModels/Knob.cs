namespace Cluster.Engine;

internal static class Knob
{
    public static float Get(string name, float value) => Environment.GetEnvironmentVariable("K_" + name) is { } text ? float.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : value;
}
