using System.Globalization;

namespace Cluster.Engine.Systems.Common;

/// <summary>An option that takes a whole number from <paramref name="least"/> to <paramref name="most"/>.</summary>
internal sealed class NumberOption(string name, string description, int least, int most)
    : SystemOption(name, description)
{
    public override OptionForm Form => OptionForm.Number;

    public override void Check(IReadOnlyList<string> arguments) => Parse(arguments);

    public override OptionValues ReadInto(
        OptionValues values,
        IReadOnlyList<string> arguments,
        OptionContext context
    ) => values.With(this, Parse(arguments));

    public override IReadOnlyList<string> Fingerprint(OptionValues values) => [$"{values.Get(this)}"];

    private int Parse(IReadOnlyList<string> arguments)
    {
        if (
            arguments is [string text]
            && int.TryParse(text, CultureInfo.InvariantCulture, out int number)
            && IsInRange(number)
        )
        {
            return number;
        }

        throw new MtcException(audience =>
            $"{audience.SystemOptionAtStart(Name)} takes a number from {least} to {most}."
        );
    }

    private bool IsInRange(int number) => least <= number && number <= most;
}
