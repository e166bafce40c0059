using System.Globalization;
using Cluster.Node.Cli;

// Scripts read our numbers, so they are spelled the same in every locale.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
return await CommandLine.RunAsync(args);
