using WordSet = System.Collections.Generic.HashSet<string>.AlternateLookup<System.ReadOnlySpan<char>>;

namespace Cluster.Engine.Text;

/// <summary>
/// The writing conventions of a language, which the tokeniser and the joiner follow. Any code works: one that is not
/// listed here gets the general rules, and its unusual spacing is learned from the corpus through the marks of
/// <see cref="Spacing"/>.
/// </summary>
internal sealed class Language
{
    private const string CommonAbbreviations = "Dr Prof St Mr Mrs Ms Jr Sr vs cf Inc Ltd Co";
    private const string FrenchElisions = "c ç d j l m n s t qu jusqu lorsqu puisqu quoiqu";

    private static readonly string[] WithTurnedQuotes = Split("de cs sk sl bg is lt et ka mk sr da");
    private static readonly string[] WithInwardGuillemets = Split("de da cs sk sl hr hu");
    private static readonly string[] WithDottedOrdinals = Split("de cs sk sl hr sr da no nb nn fi et lv hu is tr");

    private readonly WordSet _abbreviations;
    private readonly WordSet _elisions;
    private readonly bool _elidesAnyWord;

    public Language(string code)
    {
        Code = BaseCode(code);
        IsChineseOrJapanese = Code is "zh" or "ja";
        IsUnspaced = IsChineseOrJapanese || Code is "th" or "lo" or "km" or "my";
        SpacesHighPunctuation = Code is "fr" or "br";
        ClosesWithTurnedQuotes = WithTurnedQuotes.Contains(Code);
        PointsGuillemetsInward = WithInwardGuillemets.Contains(Code);
        DotsOrdinals = WithDottedOrdinals.Contains(Code);
        HasDotlessI = Code is "tr" or "az";
        Enclitics = Split(EncliticsOf(Code));
        _abbreviations = CaselessSet($"{CommonAbbreviations} {AbbreviationsOf(Code)}");
        _elisions = CaselessSet(Code == "fr" ? FrenchElisions : "");
        _elidesAnyWord = Code is "it" or "ca";
    }

    /// <summary>The language's code without its region or script.</summary>
    public string Code { get; }

    public bool IsChineseOrJapanese { get; }

    /// <summary>Whether it is written without spaces between words.</summary>
    public bool IsUnspaced { get; }

    /// <summary>Whether a space stands before <c>? ! : ; %</c> and inside guillemets, as in French.</summary>
    public bool SpacesHighPunctuation { get; }

    /// <summary>Whether quotations look like „this“.</summary>
    public bool ClosesWithTurnedQuotes { get; }

    /// <summary>Whether quotations look like »this«.</summary>
    public bool PointsGuillemetsInward { get; }

    /// <summary>Whether "3." can mean "third".</summary>
    public bool DotsOrdinals { get; }

    /// <summary>Whether the small letter of I is ı and the capital of i is İ, as in Turkish.</summary>
    public bool HasDotlessI { get; }

    /// <summary>
    /// Endings that are words of their own, such as "n't". They are tried in order, so "-t-il" comes before "-il".
    /// </summary>
    public string[] Enclitics { get; }

    /// <summary>
    /// A code without its region or script, and in two letters if it is a known synonym of such a code.
    /// </summary>
    public static string BaseCode(string code)
    {
        string language = code.Split('-', '_')[0].ToLowerInvariant();
        return language switch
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
            _ => language,
        };
    }

    /// <summary>Whether a full stop after this word is part of it.</summary>
    public bool IsAbbreviation(ReadOnlySpan<char> word) => _abbreviations.Contains(word);

    /// <summary>Whether these letters and the apostrophe after them are a word of their own, as in "l'eau".</summary>
    public bool IsElision(ReadOnlySpan<char> letters, bool beforeLetter) =>
        (_elidesAnyWord && beforeLetter) || _elisions.Contains(letters);

    private static string EncliticsOf(string code) =>
        code switch
        {
            "en" => "n't 's 're 've 'll 'd 'm",
            "fr" => "-t-il -t-elle -t-on -je -tu -il -elle -on -nous -vous -ils -elles -ce "
                + "-moi -toi -lui -leur -le -la -les -en -y -ci -là",
            "pt" => "-me -te -se -nos -vos -lhe -lhes -o -a -os -as -lo -la -los -las",
            _ => "",
        };

    private static string AbbreviationsOf(string code) =>
        code switch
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
        };

    private static string[] Split(string list) => list.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>A set that can be asked about a span of a line, with no string made for it.</summary>
    private static WordSet CaselessSet(string list) =>
        new HashSet<string>(Split(list), StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();
}
