using Cluster.Engine.Learning.Analysis.Perceptrons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Learning.Analysis.Stages;

/// <summary>Learns the parser's weights from sheets that hold predicted tags and right heads.</summary>
internal static class ParserTrainer
{
    private static readonly Course Course = new(10, 60, 32);

    public static sbyte[] Learn(IEnumerable<Sheet> sheets, SeededRandom random, WorkContext work)
    {
        (Sheet Sheet, Move[] Moves)[] lessons =
        [
            .. sheets.Select(sheet =>
                (sheet, MovesTo([.. Enumerable.Range(0, sheet.Count).Select(at => sheet[at].Head)]))
            ),
        ];
        var perceptron = new Perceptron(
            lessons.Sum(lesson => (long)lesson.Sheet.Count) * Course.BytesPerWord,
            Parser.Moves
        );
        var parser = new Parser();
        for (int epoch = 0; epoch < Course.Epochs; epoch++)
        {
            work.Progress(new WorkProgress("Learning to parse", epoch, Course.Epochs, "passes"));
            random.Shuffle(lessons.AsSpan());
            foreach ((Sheet sheet, Move[] moves) in lessons)
            {
                work.Cancellation.ThrowIfCancellationRequested();
                parser.Practise(sheet, moves, perceptron, Course.Margin);
                perceptron.Step();
            }
        }

        return perceptron.Finish();
    }

    /// <summary>The moves that build a tree. Arcs that cross are first lifted, shortest first, and <paramref name="heads"/> is changed to match.</summary>
    public static Move[] MovesTo(int[] heads)
    {
        while (
            Enumerable
                .Range(0, heads.Length)
                .Where(word => Crosses(heads, word))
                .OrderBy(word => Math.Abs(heads[word] - word))
                .FirstOrDefault(-1)
                is >= 0
                    and int lifted
        )
        {
            heads[lifted] = heads[heads[lifted]];
        }

        int[] waiting = new int[heads.Length];
        foreach (int head in heads.Where(head => head >= 0))
        {
            waiting[head]++;
        }

        var moves = new Move[(2 * heads.Length) - 1];
        List<int> stack = [];
        for (int step = 0, next = 0; step < moves.Length; step++)
        {
            moves[step] =
                stack is not [.., var below, var top] ? Move.Shift
                : heads[below] == top ? Move.Left
                : heads[top] == below && waiting[top] == 0 ? Move.Right
                : Move.Shift;
            if (moves[step] == Move.Shift)
            {
                stack.Add(next++);
            }
            else
            {
                stack.RemoveAt(stack.Count - (moves[step] == Move.Left ? 2 : 1));
                waiting[stack[^1]]--;
            }
        }

        return moves;
    }

    // Whether some word under the arc does not descend from its head.
    private static bool Crosses(int[] heads, int word)
    {
        int head = heads[word];
        for (int between = Math.Min(word, head) + 1; head >= 0 && between < Math.Max(word, head); between++)
        {
            int above = between;
            while (above >= 0 && above != head)
            {
                above = heads[above];
            }

            if (above < 0)
            {
                return true;
            }
        }

        return false;
    }
}
