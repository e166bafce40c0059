namespace Cluster.Engine.Text;

/// <summary>
/// What languages are called, and which of the tags in a user's file stands for a wanted language. A tag may be a code
/// such as "fr_CA", or a name such as "French (Canada)" or "français".
/// </summary>
internal static class LanguageNames
{
    /// <summary>The <see cref="Fit"/> of another language, or of something that is no language.</summary>
    public const int NoFit = 0;

    /// <summary>The <see cref="Fit"/> of the wanted language by name, or with another region or script.</summary>
    public const int LanguageFit = 1;

    /// <summary>The <see cref="Fit"/> of the very code that is wanted.</summary>
    public const int ExactFit = 2;

    // Anything longer, such as a sentence in a spreadsheet's cell, is not taken for a code.
    private const int MaxCodeLength = 12;

    private static readonly KnownLanguage[] Known =
    [
        new("ar", "Arabic", "العربية"),
        new("bg", "Bulgarian", "български"),
        new("ca", "Catalan", "català"),
        new("cs", "Czech", "čeština"),
        new("da", "Danish", "dansk"),
        new("de", "German", "Deutsch"),
        new("el", "Greek", "ελληνικά"),
        new("en", "English", "English"),
        new("es", "Spanish", "español"),
        new("et", "Estonian", "eesti"),
        new("fa", "Persian", "فارسی"),
        new("fi", "Finnish", "suomi"),
        new("fr", "French", "français"),
        new("ga", "Irish", "Gaeilge"),
        new("he", "Hebrew", "עברית"),
        new("hi", "Hindi", "हिन्दी"),
        new("hr", "Croatian", "hrvatski"),
        new("hu", "Hungarian", "magyar"),
        new("id", "Indonesian", "Indonesia"),
        new("it", "Italian", "italiano"),
        new("ja", "Japanese", "日本語"),
        new("ko", "Korean", "한국어"),
        new("lt", "Lithuanian", "lietuvių"),
        new("lv", "Latvian", "latviešu"),
        new("nb", "Norwegian", "norsk"),
        new("nl", "Dutch", "Nederlands"),
        new("pl", "Polish", "polski"),
        new("pt", "Portuguese", "português"),
        new("ro", "Romanian", "română"),
        new("ru", "Russian", "русский"),
        new("sk", "Slovak", "slovenčina"),
        new("sl", "Slovenian", "slovenščina"),
        new("sv", "Swedish", "svenska"),
        new("th", "Thai", "ไทย"),
        new("tr", "Turkish", "Türkçe"),
        new("uk", "Ukrainian", "українська"),
        new("vi", "Vietnamese", "Việt"),
        new("zh", "Chinese", "中文"),
    ];

    /// <summary>The English name of a language, or its code if it is not known.</summary>
    public static string NameOf(string code)
    {
        string baseCode = Language.BaseCode(code);
        return Array.Find(Known, language => language.Code == baseCode)?.EnglishName ?? code;
    }

    /// <summary>How well a tag stands for a wanted language. A higher number is a better fit.</summary>
    public static int Fit(string? tag, string wanted)
    {
        string offered = tag?.Trim().Replace('_', '-') ?? "";
        if (offered.Equals(wanted.Replace('_', '-'), StringComparison.OrdinalIgnoreCase))
        {
            return ExactFit;
        }

        string code = CodeOf(offered);
        bool isSameLanguage = code.Length > 0 && Language.BaseCode(code) == Language.BaseCode(wanted);
        return isSameLanguage ? LanguageFit : NoFit;
    }

    /// <summary>Finds the tags that best fit the source and the target. They are never the same tag.</summary>
    public static LanguagePlaces Find(IReadOnlyList<string?> tags, string from, string to)
    {
        // From en-US to en-GB, the source must not take a tag that is exactly the target's.
        int bestTarget = BestPlace(tags, to, excluded: -1);
        bool targetIsExact = bestTarget >= 0 && Fit(tags[bestTarget], to) == ExactFit;
        int source = BestPlace(tags, from, excluded: targetIsExact ? bestTarget : -1);
        return new LanguagePlaces(source, BestPlace(tags, to, excluded: source));
    }

    /// <summary>The code of a language's name, or else the tag itself if it could be a code, or else nothing.</summary>
    private static string CodeOf(string tag)
    {
        string firstWord = tag.Split(' ', '(')[0];
        if (Array.Find(Known, language => language.IsCalled(firstWord)) is { } named)
        {
            return named.Code;
        }

        return tag.Length <= MaxCodeLength ? tag : "";
    }

    /// <summary>The place of the first tag that fits best, or -1 if none fits.</summary>
    private static int BestPlace(IReadOnlyList<string?> tags, string wanted, int excluded)
    {
        int bestPlace = -1;
        int bestFit = NoFit;
        for (int place = 0; place < tags.Count; place++)
        {
            int fit = Fit(tags[place], wanted);
            if (place != excluded && fit > bestFit)
            {
                bestPlace = place;
                bestFit = fit;
            }
        }

        return bestPlace;
    }

    private sealed record KnownLanguage(string Code, string EnglishName, string OwnName)
    {
        public bool IsCalled(string name) =>
            name.Equals(EnglishName, StringComparison.OrdinalIgnoreCase)
            || name.Equals(OwnName, StringComparison.OrdinalIgnoreCase);
    }
}
