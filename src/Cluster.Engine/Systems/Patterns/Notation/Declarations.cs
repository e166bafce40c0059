using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>
/// What the lines of a pattern file that are no patterns have declared: local features (<c>local OBJ</c>) and
/// agreements (<c>*A *B = +SG +SG | +PL +PL</c>). A mistake is a <see cref="FormatException"/>.
/// </summary>
internal sealed class Declarations
{
    // Takeda's four ways for a subject to agree with its verb. Each is given twice: for a noun phrase that is marked as
    // a subject (+NOMI), and for one that is merely not marked as an object (-CAUS).
    private const string SubjectVerbAgreement =
        "*AGRS *AGRV = "
        + "+NOMI+3RD+SG +FIN+3SG | +NOMI+3RD+PL +FIN-3SG | +NOMI-3RD +FIN-3SG | +NOMI +FIN+PAST | "
        + "-CAUS+3RD+SG +FIN+3SG | -CAUS+3RD+PL +FIN-3SG | -CAUS-3RD +FIN-3SG | -CAUS +FIN+PAST";

    private readonly FeatureBits _features;
    private readonly Dictionary<string, Agreement> _agreementBySpecifier = [];

    /// <summary>Starts with the agreement of subject and verb, which patterns may use without declaring it.</summary>
    public Declarations(FeatureBits features)
    {
        _features = features;
        TryRead(PatternSyntax.SplitItems(SubjectVerbAgreement));
    }

    /// <summary>The features that a head does not pass up to its phrase.</summary>
    public ulong LocalFeatures { get; private set; }

    /// <summary>Reads the items of a line if it is a declaration, and returns whether it is.</summary>
    public bool TryRead(string[] items)
    {
        // A pattern, too, may start with the word "local".
        if (items is ["local", _, ..] && !items.Any(item => item == "=" || PatternSyntax.IsSourceArrow(item)))
        {
            foreach (string feature in items[1..])
            {
                LocalFeatures |= _features.Read($"+{feature}").Plus;
            }

            return true;
        }

        if (items is [var first, var second, "=", .. var combinations] && IsSpecifier(first) && IsSpecifier(second))
        {
            DeclareAgreement(first, second, string.Join(' ', combinations));
            return true;
        }

        return false;
    }

    /// <summary>
    /// Refuses a rule unless it has no aggregate specifiers, or exactly two of one declared agreement.
    /// </summary>
    public void CheckAggregates(Side side)
    {
        string[] used = [.. side.Elements.Select(element => element.Aggregate).OfType<string>()];
        if (used.Length == 0)
        {
            return;
        }

        if (used.FirstOrDefault(specifier => !_agreementBySpecifier.ContainsKey(specifier)) is { } unknown)
        {
            throw new FormatException(
                $"{unknown} is not declared. Above this line, write one such as {unknown} *OTHER = +SG +SG | +PL +PL."
            );
        }

        Agreement agreement = _agreementBySpecifier[used[0]];
        if (used.Length != 2 || _agreementBySpecifier[used[1]] != agreement)
        {
            throw new FormatException(
                $"{used[0]} needs exactly one partner on its side. "
                    + $"Give {agreement.First} to one nonterminal and {agreement.Second} to another."
            );
        }
    }

    /// <summary>Whether the phrases that fill the two nonterminals with aggregate specifiers in a rule agree.</summary>
    /// <param name="specifier">The specifier of one of the nonterminals.</param>
    /// <param name="features">The features of the phrase that fills it.</param>
    /// <param name="partnerFeatures">The features of the phrase that fills the other.</param>
    public bool Agree(string specifier, ulong features, ulong partnerFeatures)
    {
        Agreement agreement = _agreementBySpecifier[specifier];
        return specifier == agreement.First
            ? agreement.Holds(firstFeatures: features, secondFeatures: partnerFeatures)
            : agreement.Holds(firstFeatures: partnerFeatures, secondFeatures: features);
    }

    private static bool IsSpecifier(string item) => item is ['*', >= 'A' and <= 'Z', ..];

    private void DeclareAgreement(string first, string second, string combinationsText)
    {
        List<Agreement.Combination> combinations = [];
        foreach (string combination in combinationsText.Split('|'))
        {
            if (Words.Split(combination) is not [var firstFeatures, var secondFeatures])
            {
                throw new FormatException(
                    $"Each combination needs features for {first} and for {second}, as in +SG +SG | +PL +PL."
                );
            }

            combinations.Add(new Agreement.Combination(_features.Read(firstFeatures), _features.Read(secondFeatures)));
        }

        var agreement = new Agreement(first, second, [.. combinations]);
        _agreementBySpecifier[first] = agreement;
        _agreementBySpecifier[second] = agreement;
    }
}
