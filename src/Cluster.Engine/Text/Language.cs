namespace Cluster.Engine.Text;

/// <summary>
/// The writing conventions of a language. Any code works: one that is not listed here gets the general rules,
/// and its unusual spacing is learned from the corpus through <see cref="Spacing"/>'s marks.
/// </summary>
internal sealed class Language
{
    private const string CommonAbbreviations = "Dr Prof St Mr Mrs Ms Jr Sr vs cf Inc Ltd Co";

    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _abbreviations;
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _elisions;
    private readonly bool _elidesAnything;

    public Language(string code)
    {
        Code = code.Split('-', '_')[0].ToLowerInvariant() switch
        {
            "eng" => "en",
            "fra" or "fre" => "fr",
            "deu" or "ger" => "de",
            "spa" => "es",
            "ita" => "it",
            "por" or "pb" => "pt",
            "zho" or "chi" or "cmn" or "yue" or "wuu" or "lzh" or "zt" => "zh",
            "jpn" => "ja",
            "tur" => "tr",
            var other => other,
        };
        IsChineseOrJapanese = Code is "zh" or "ja";
        IsUnspaced = IsChineseOrJapanese || Code is "th" or "lo" or "km" or "my";
        SpacesHighPunctuation = Code is "fr" or "br";
        ClosesWithTurnedQuotes =
            Code is "de" or "cs" or "sk" or "sl" or "bg" or "is" or "lt" or "et" or "ka" or "mk" or "sr" or "da";
        PointsGuillemetsInward = Code is "de" or "da" or "cs" or "sk" or "sl" or "hr" or "hu";
        DotsOrdinals =
            Code
                is "de"
                    or "cs"
                    or "sk"
                    or "sl"
                    or "hr"
                    or "sr"
                    or "da"
                    or "no"
                    or "nb"
                    or "nn"
                    or "fi"
                    or "et"
                    or "lv"
                    or "hu"
                    or "is"
                    or "tr";
        HasDotlessI = Code is "tr" or "az";
        _elidesAnything = Code is "it" or "ca";
        _elisions = Set(Code == "fr" ? "c ç d j l m n s t qu jusqu lorsqu puisqu quoiqu" : "");
        Enclitics = Split(
            Code switch
            {
                "en" => "n't 's 're 've 'll 'd 'm",
                "fr" =>
                    "-t-il -t-elle -t-on -je -tu -il -elle -on -nous -vous -ils -elles -ce -moi -toi -lui -leur -le -la -les -en -y -ci -là",
                "pt" => "-me -te -se -nos -vos -lhe -lhes -o -a -os -as -lo -la -los -las",
                _ => "",
            }
        );
        _abbreviations = Set(
            CommonAbbreviations
                + " "
                + Code switch
                {
                    "en" => "Mt Gen Col Capt Lt Sgt Rev Hon Sen Rep Gov Messrs Corp Bros Ave approx dept",
                    "fr" => "MM Mme Mlle Ste av apr boul chap env",
                    "de" => "Hr Fr Nr Str Abs Abb Mio Mrd Tel bzw ca evtl ggf inkl sog vgl zzgl",
                    "es" => "Sra Srta Sres Dra Ud Uds Vd Vds Lic Ing Avda EE pág núm aprox",
                    "it" => "Sig Sigg Dott Avv Ing pag",
                    "pt" => "Sra Dra Av Exmo Exma pág",
                    "nl" => "dhr mevr drs ir blz bijv nr",
                    "pl" => "np tzw ul godz mgr inż tj",
                    "cs" or "sk" => "např napr tzv tj Ing Mgr",
                    "ru" or "uk" => "ул вул проф стр см им тов",
                    _ => "",
                }
        );
    }

    /// <summary>The language without its region or script.</summary>
    public string Code { get; }

    public bool IsChineseOrJapanese { get; }

    public bool IsUnspaced { get; }

    /// <summary>Whether a space stands before <c>? ! : ; %</c> and inside guillemets.</summary>
    public bool SpacesHighPunctuation { get; }

    /// <summary>Whether quotations look like „this“.</summary>
    public bool ClosesWithTurnedQuotes { get; }

    /// <summary>Whether quotations look like »this«.</summary>
    public bool PointsGuillemetsInward { get; }

    /// <summary>Whether "3." can mean "third".</summary>
    public bool DotsOrdinals { get; }

    public bool HasDotlessI { get; }

    /// <summary>Endings that are words of their own, longer ones before their own endings.</summary>
    public string[] Enclitics { get; }

    /// <summary>Whether a full stop after this word is part of it.</summary>
    public bool IsAbbreviation(ReadOnlySpan<char> word) => _abbreviations.Contains(word);

    /// <summary>Whether these letters and the apostrophe after them are a word of their own.</summary>
    public bool IsElision(ReadOnlySpan<char> letters, bool beforeLetter) =>
        (_elidesAnything && beforeLetter) || _elisions.Contains(letters);

    private static string[] Split(string list) => list.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Set(string list) =>
        new HashSet<string>(Split(list), StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();
}
