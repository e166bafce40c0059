using Cluster.Engine.Learning.Analysis;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// The grammatical functions that a unit of an <see cref="FStructure"/> can have, by their names in Lexical Functional
/// Grammar. They are made from the relations of Universal Dependencies. A relation with no counterpart keeps its own
/// name, in capitals, and stands for that kind of adjunct.
/// </summary>
internal static class Functions
{
    public const string Root = "ROOT";
    public const string Subject = "SUBJ";
    public const string DirectObject = "OBJ";
    public const string IndirectObject = "OBJ_TH";

    /// <summary>A complement clause with a subject of its own.</summary>
    public const string Complement = "COMP";

    /// <summary>A complement whose subject comes from outside it, as "to go" in "she wants to go".</summary>
    public const string OpenComplement = "XCOMP";

    public const string Specifier = "SPEC";
    public const string Copula = "COP";
    public const string Auxiliary = "AUX";

    /// <summary>What a word gets when the parser finds no relation for it.</summary>
    public const string Unspecified = "DEP";

    public static string Of(Word word)
    {
        if (word.Head < 0)
        {
            return Root;
        }

        return word.BaseRelation switch
        {
            "nsubj" or "csubj" => Subject,
            "obj" => DirectObject,
            "iobj" => IndirectObject,
            "ccomp" => Complement,
            "xcomp" => OpenComplement,
            "det" => Specifier,
            "cop" => Copula,
            "aux" => Auxiliary,
            "dep" => Unspecified,
            var other => other.ToUpperInvariant(),
        };
    }

    /// <summary>Whether a predicate governs this function, as opposed to being modified by it.</summary>
    public static bool IsArgument(string function) => IsUnique(function) || function is Complement or OpenComplement;

    /// <summary>Whether a predicate can have only one dependent with this function.</summary>
    public static bool IsUnique(string function) => function is Subject or DirectObject or IndirectObject;
}
