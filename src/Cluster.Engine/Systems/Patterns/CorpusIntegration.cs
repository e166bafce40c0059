using Cluster.Engine.Adaptation;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Patterns.Notation;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// The paper's integration of a bilingual corpus. A pair that is translated wrongly gets the most general patterns that
/// put it right, with the least advantage that does, so that they disturb other sentences as little as they can.
/// </summary>
internal sealed class CorpusIntegration
{
    // A pair's patterns can spoil an earlier pair's translation, so the pairs are gone through again.
    private const int Passes = 4;
    private const int Attempts = 4;
    private const float Overwhelming = 200;
    private const float Lead = 0.2f;

    // A pattern that beats copying unknown words by a hair would be of no use beside any other.
    private const float MostWeight = 2;

    // The fewest source words in an idiom. With fewer, one example changes too many other sentences.
    private const int Context = 4;

    private readonly PatternSystem _system;
    private readonly PatternSearcher _searcher;
    private readonly SearchRequest _request;
    private readonly Dictionary<string, Pattern> _added = [];

    private CorpusIntegration(PatternSystem system, float[] weights) =>
        (_system, _searcher, _request) = (system, new PatternSearcher(system), new SearchRequest(weights, null, 1));

    private enum Path
    {
        Correct,
        Lexicalised,
        Idiom,
        Whole,
    }

    public static void Run(Lesson lesson)
    {
        Models.SystemSettings settings = lesson.Parts.Manifest.System(PatternSystem.Name);
        using var system = new PatternSystem(settings, lesson.Parts);
        if (lesson.File is { } file)
        {
            system.Written.Read(file.Lines, file.Name);
            lesson.Patterns.AddRange(file.Lines.Where(PatternFile.IsEntry));
        }

        if (lesson.Pairs.Count > 0)
        {
            new CorpusIntegration(system, [.. settings.Weights.Select(weight => (float)weight.Value)]).Learn(lesson);
        }
    }

    private static bool Spells(Derivation found, string[] target) =>
        found.Tokens.Length == target.Length
        && found
            .Tokens.Zip(target)
            .All(pair =>
                Spacing.Body(pair.First.Text).Equals(Spacing.Body(pair.Second), StringComparison.OrdinalIgnoreCase)
            );

    private void Learn(Lesson lesson)
    {
        // A line of several sentences, or with a placeholder, is stored whole and looked up.
        TextPair[] earlier = [.. ChangeLog.Of(lesson.Parts).Pairs.Select(line => line.Pair)];
        CorrectedPair[] pairs =
        [
            .. earlier
                .Concat(lesson.Pairs)
                .Reverse()
                .DistinctBy(pair => CorrectedSentences.KeyOf(pair.Source))
                .Reverse()
                .Where(pair => CorrectedPair.IsPlainSentence(lesson.Codec.Prepare(pair.Source)))
                .Select(pair => CorrectedPair.Of(pair, lesson.Codec, _system.Target))
                .Where(pair =>
                    pair.Target.Length <= PatternReader.MostElements && !pair.Target.Contains(Placeholder.Token)
                ),
        ];
        HashSet<TextPair> given = [.. lesson.Pairs];
        WordLink[][] links = CorrectionAligner.Align(
            lesson.Parts,
            [.. pairs.Select(pair => (pair.Source, pair.Target))],
            lesson.Work
        );
        Dictionary<TextPair, Path> paths = pairs.ToDictionary(pair => pair.Text, _ => Path.Correct);
        for (int pass = 0, changed = 1; pass < Passes && changed > 0; pass++)
        {
            changed = 0;
            foreach (
                (int index, CorrectedPair pair) in pairs
                    .Index()
                    .Where(pair => given.Contains(pair.Item.Text) || (pass > 0 && IsTouched(pair.Item)))
            )
            {
                lesson.Work.Cancellation.ThrowIfCancellationRequested();
                lesson.Work.Progress(
                    new WorkProgress(
                        pass == 0 ? "Learning patterns" : "Checking patterns",
                        index + 1,
                        pairs.Length,
                        "pairs"
                    )
                );
                Path path = Integrate(pair, links[index]);
                (paths[pair.Text], changed) = (
                    (Path)Math.Max((int)path, (int)paths[pair.Text]),
                    changed + (path == Path.Correct ? 0 : 1)
                );
            }
        }

        lesson.Patterns.AddRange(_added.Values.Select(PatternWriter.Write));
        TextPair[] latest = [.. lesson.Pairs.Reverse().DistinctBy(pair => CorrectedSentences.KeyOf(pair.Source))];
        int Count(Path path) => latest.Count(pair => paths.GetValueOrDefault(pair, Path.Whole) == path);
        lesson.Report.AddRange([
            $"Already right:  {Count(Path.Correct)}",
            $"Lexicalised:    {Count(Path.Lexicalised)}",
            $"New idioms:     {Count(Path.Idiom)}",
            $"Stored whole:   {Count(Path.Whole)}",
        ]);
        if (lesson.Pairs.Count > latest.Length)
        {
            lesson.Report.Add(
                $"Replaced:       {lesson.Pairs.Count - latest.Length}, by a later pair with the same source"
            );
        }
    }

    private bool IsTouched(CorrectedPair pair) =>
        _added.Values.Any(pattern =>
            pattern.Source.Elements.All(element =>
                !element.IsWord || pair.Source.Any(token => WordForms.Same(token, element.Text))
            )
        );

    /// <summary>Whether the training corpus has a translation for just these words.</summary>
    private bool IsAttested(string[] words) =>
        _system.Phrases?.Find(Array.ConvertAll(words, word => _system.Source.Find(word))) is not (null or 0);

    private Derivation Translate(CorrectedPair pair) => _searcher.Search(pair.Source, _request).Derivations[0];

    private Path Integrate(CorrectedPair pair, WordLink[] links)
    {
        Derivation wrong = Translate(pair);
        if (Spells(wrong, pair.Target))
        {
            return Path.Correct;
        }

        var forced = _searcher.Force(pair.Source, pair.Target, _request.Weights);
        if (forced is var (derivation, uses))
        {
            if (Lexicalise(pair, [.. uses.OfType<WrittenUse>()]))
            {
                return Path.Lexicalised;
            }

            links = [.. derivation.Tokens.SelectMany((token, j) => token.Sources.Select(i => new WordLink(i, j)))];
        }

        var idioms = new Idioms(pair.Source, pair.Target, links, IsAttested);
        if (idioms.Words(wrong.Tokens.Select(token => token.CopyOf).Where(token => token >= 0)) is [_, ..] words)
        {
            words.ForEach(word => _system.Written.Add(_added[PatternWriter.Rules(word)] = word));
            if (Spells(wrong = Translate(pair), pair.Target))
            {
                return Path.Idiom;
            }
        }

        Derivation? still = wrong;
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            idioms.Blame([.. still.Tokens.Select(token => token.Text)]);
            if (idioms.Cut(Context + (attempt / 2)) is not { } patterns)
            {
                break;
            }

            if ((still = Try(pair, patterns, wrong.Score)) is null)
            {
                return forced is null ? Path.Idiom : Path.Lexicalised;
            }
        }

        Try(pair, [idioms.Whole()], wrong.Score);
        return Path.Whole;
    }

    /// <summary>Gives the user's patterns in a derivation the heads that they have there, and lowers their weights until it wins.</summary>
    private bool Lexicalise(CorrectedPair pair, List<WrittenUse> uses)
    {
        List<Pattern> patterns =
        [
            .. uses.Where(use => !use.Pattern.IsLearned && use.Fillers.Any(filler => filler?.HeadToken >= 0))
                .Select(use =>
                {
                    (Element[] from, Element[] to) = (
                        [.. use.Pattern.Source.Elements],
                        [.. use.Pattern.Target.Elements]
                    );
                    foreach (
                        (int place, Phrase? filler) in use.Fillers.Index().Where(filler => filler.Item?.HeadToken >= 0)
                    )
                    {
                        from[place] = from[place] with
                        {
                            Head = from[place].Head ?? pair.Source[filler!.Value.HeadToken],
                        };
                        to[use.Pattern.Links[place]] = to[use.Pattern.Links[place]] with
                        {
                            Head = filler!.Value.Target.Head,
                        };
                    }

                    return new Pattern(
                        use.Pattern.Source with
                        {
                            Elements = from,
                        },
                        use.Pattern.Target with
                        {
                            Elements = to,
                        },
                        use.Pattern.Links
                    );
                })
                .DistinctBy(PatternWriter.Rules),
        ];
        if (patterns.Count == 0 || !((float[])[1, 0, -2]).Any(weight => Keep(pair, patterns, weight, out _)))
        {
            return false;
        }

        // Only those that are needed stay.
        IEnumerable<string> old = uses.Select(use => PatternWriter.Rules(use.Pattern));
        foreach (
            Pattern pattern in patterns.Select(PatternWriter.Rules).Except(old).Select(rules => _added[rules]).ToList()
        )
        {
            _system.Written.Remove(pattern);
            if (Spells(Translate(pair), pair.Target))
            {
                _added.Remove(PatternWriter.Rules(pattern));
            }
            else
            {
                _system.Written.Add(pattern);
            }
        }

        return true;
    }

    /// <summary>Keeps the patterns at the highest weight that gives the target. If none does, returns what they give instead.</summary>
    private Derivation? Try(CorrectedPair pair, List<Pattern> patterns, float rival)
    {
        if (!Keep(pair, patterns, -Overwhelming, out Derivation found))
        {
            return found;
        }

        // Using only some of them could still win, so the first guess may need raising.
        float needed = Math.Max(-MostWeight - Lead, Overwhelming - ((found.Score - rival) / patterns.Count));
        for (
            float lead = Lead;
            needed + lead < Overwhelming && !Keep(pair, patterns, -MathF.Round(needed + lead, 2), out _);

        )
        {
            lead *= 2;
        }

        return null;
    }

    /// <summary>Adds patterns with a weight, and takes them back unless the pair then comes out right.</summary>
    private bool Keep(CorrectedPair pair, List<Pattern> patterns, float weight, out Derivation found)
    {
        Pattern[] replaced = [.. patterns.Select(_system.Written.Remove).OfType<Pattern>()];
        patterns = patterns.ConvertAll(pattern => pattern with { Weight = weight });
        patterns.ForEach(pattern => _system.Written.Add(pattern));
        if (Spells(found = Translate(pair), pair.Target))
        {
            patterns.ForEach(pattern => _added[PatternWriter.Rules(pattern)] = pattern);
            return true;
        }

        patterns.ForEach(pattern => _system.Written.Remove(pattern));
        Array.ForEach(replaced, pattern => _system.Written.Add(pattern));
        return false;
    }
}
