using System.Globalization;
using Cluster.Benchmarks;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
return await new BenchmarkCommands().Root.Parse(args).InvokeAsync();
