namespace Cluster.Engine.Text;

/// <summary>What languages are called, and which of the tags in a file stands for a wanted one.</summary>
internal static class LanguageNames
{
    private static readonly string[][] Names =
    [
        .. (
            "ar Arabic العربية|bg Bulgarian български|ca Catalan català|cs Czech čeština|da Danish dansk|de German Deutsch|el Greek ελληνικά|en English English|"
            + "es Spanish español|et Estonian eesti|fa Persian فارسی|fi Finnish suomi|fr French français|ga Irish Gaeilge|he Hebrew עברית|hi Hindi हिन्दी|hr Croatian hrvatski|hu Hungarian magyar|"
            + "id Indonesian Indonesia|it Italian italiano|ja Japanese 日本語|ko Korean 한국어|lt Lithuanian lietuvių|lv Latvian latviešu|nb Norwegian norsk|nl Dutch Nederlands|pl Polish polski|"
            + "pt Portuguese português|ro Romanian română|ru Russian русский|sk Slovak slovenčina|sl Slovenian slovenščina|sv Swedish svenska|th Thai ไทย|tr Turkish Türkçe|uk Ukrainian українська|"
            + "vi Vietnamese Việt|zh Chinese 中文"
        )
            .Split('|')
            .Select(row => row.Split(' ')),
    ];

    public static string NameOf(string code) => Array.Find(Names, row => row[0] == new Language(code).Code)?[1] ?? code;

    /// <summary>2 if a tag or a name is that very language, 1 if it differs only in region or script, and otherwise 0.</summary>
    public static int Fit(string? tag, string wanted)
    {
        (tag, wanted) = (tag?.Trim().Replace('_', '-') ?? "", wanted.Replace('_', '-'));
        string first = tag.Split(' ', '(')[0],
            code =
                Array.Find(Names, row => row.Skip(1).Contains(first, StringComparer.OrdinalIgnoreCase))?[0]
                ?? (tag.Length > 12 ? "" : tag);
        return tag.Equals(wanted, StringComparison.OrdinalIgnoreCase) ? 2
            : code.Length > 0 && new Language(code).Code == new Language(wanted).Code ? 1
            : 0;
    }

    /// <summary>The places among some tags of the source and the target, which differ. Either is -1 if it is missing.</summary>
    public static (int Source, int Target) Find(IReadOnlyList<string?> tags, string from, string to)
    {
        int Best(string wanted, int taken) =>
            Enumerable
                .Range(0, tags.Count)
                .Where(place => place != taken && Fit(tags[place], wanted) > 0)
                .OrderByDescending(place => Fit(tags[place], wanted))
                .FirstOrDefault(-1);
        int exactTarget = Best(to, -1) is >= 0 and int place && Fit(tags[place], to) == 2 ? place : -1,
            source = Best(from, exactTarget);
        return (source, Best(to, source));
    }
}
