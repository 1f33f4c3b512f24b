using System.Text;
using Raster.Downscale.Cli;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
var isTerminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
return new Commands(Console.Out, Console.Error, isTerminal).Run(args);
