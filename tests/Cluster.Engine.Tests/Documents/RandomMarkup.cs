using System.Text;
using Cluster.Engine.Documents;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Tests.Documents;

/// <summary>Makes words with tags nested among them at random, and translations of them with random links.</summary>
internal sealed class RandomMarkup(int seed, string pairedTag, string emptyTag)
{
    private const int MaxDepth = 4;
    private const int MaxItems = 4;

    private readonly Random _random = new(seed);

    /// <summary>How many elements have been made. Their ids count from 0.</summary>
    public int Elements { get; private set; }

    public string Content(int depth = 0)
    {
        var content = new StringBuilder();
        int items = _random.Next(depth == 0 ? 1 : 0, MaxItems + 1);
        for (int item = 0; item < items; item++)
        {
            content.Append(
                _random.Next(6) switch
                {
                    0 or 1 when depth < MaxDepth =>
                        $"<{pairedTag} id=\"{NextId()}\">{Content(depth + 1)}</{pairedTag}>",
                    2 => $"<{emptyTag} id=\"{NextId()}\"/> ",
                    _ => Word(),
                }
            );
        }

        return content.ToString();
    }

    /// <summary>
    /// The text of <see cref="Samples.Reverse"/>. A quarter of its links are lost, and the rest go anywhere.
    /// </summary>
    public PassageTranslation Translate(string line)
    {
        PassageTranslation reversed = Samples.Reverse(line);
        List<WordLink> links = [];
        foreach (WordLink link in reversed.Links)
        {
            if (_random.Next(4) > 0)
            {
                links.Add(link with { Target = _random.Next(reversed.Links.Count) });
            }
        }

        return reversed with
        {
            Links = links,
        };
    }

    private int NextId() => Elements++;

    // One word in five runs on into the next, so that tags also fall inside words.
    private string Word()
    {
        char initial = (char)('a' + _random.Next(26));
        return _random.Next(5) == 0 ? $"{initial}w" : $"{initial}w ";
    }
}
