using Cluster.Node.Cli;

return await CommandLine.RunAsync(args);
