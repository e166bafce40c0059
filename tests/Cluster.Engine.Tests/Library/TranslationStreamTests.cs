using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Cluster.Engine.Library;

namespace Cluster.Engine.Tests.Library;

/// <summary>Asynchronous streams of lines through the public API.</summary>
public sealed class TranslationStreamTests(MadeUpModel trained) : IClassFixture<MadeUpModel>, IDisposable
{
    // This only turns a hang into a failure.
    private static readonly TimeSpan Deadline = TimeSpan.FromMinutes(1);

    private readonly TranslationModel _model = trained.Open();
    private readonly TaskCompletionSource _sourceEnded = new();
    private int _linesRead;

    [Fact]
    public async Task ResultsComeInTheOrderOfTheLines()
    {
        // The first line takes far longer than those behind it.
        string[] lines = [string.Join(' ', MadeUpModel.Lines), .. MadeUpModel.Lines];
        var options = new TranslationOptions { Threads = 4 };
        List<TranslationResult> results = await _model
            .TranslateLinesAsync(lines.ToAsyncEnumerable(), options)
            .ToListAsync();
        Assert.Equal(lines.Select(_model.Translate), results.Select(result => result.Text));
    }

    [Fact]
    public async Task EachLineIsAnsweredBeforeTheNextArrives()
    {
        var lines = Channel.CreateUnbounded<string>();
        await using var results = _model.TranslateLinesAsync(lines.Reader.ReadAllAsync()).GetAsyncEnumerator();
        for (int word = 1; word <= 3; word++)
        {
            await lines.Writer.WriteAsync($"s{word}");
            Assert.True(await NextAsync(results));
            Assert.Equal($"t{word}", results.Current.Text);
        }

        lines.Writer.Complete();
        Assert.False(await NextAsync(results));
    }

    [Fact]
    public async Task ASlowConsumerHoldsTheSourceBackAndLeavingEndsIt()
    {
        await foreach (
            TranslationResult _ in _model.TranslateLinesAsync(Endless(), new TranslationOptions { Threads = 1 })
        )
        {
            await Task.Delay(TimeSpan.FromMilliseconds(300));
            break;
        }

        await _sourceEnded.Task.WaitAsync(Deadline);

        // One line was consumed, sixteen fill the queue, and the reader holds one more.
        Assert.InRange(_linesRead, 1, 18);
    }

    [Fact]
    public async Task AFailureOfTheSourceFollowsTheLinesBeforeItAndIsNotReworded()
    {
        await using var results = _model.TranslateLinesAsync(OneLineThenFailure()).GetAsyncEnumerator();
        Assert.True(await NextAsync(results));
        await Assert.ThrowsAsync<IOException>(() => NextAsync(results));

        static async IAsyncEnumerable<string> OneLineThenFailure()
        {
            yield return "s1";
            await Task.Yield();
            throw new IOException("The connection was lost.");
        }
    }

    [Fact]
    public async Task AMistakeInALineIsNamedByItsNumber()
    {
        string[] lines = ["[ s1 s2 ] s3", "s1 [ s2"];
        var options = new TranslationOptions { System = "stack", Brackets = BracketMode.Given };
        await using var results = _model.TranslateLinesAsync(lines.ToAsyncEnumerable(), options).GetAsyncEnumerator();
        Assert.True(await NextAsync(results));
        MtcException error = await Assert.ThrowsAsync<MtcException>(() => NextAsync(results));
        Assert.StartsWith("In line 2, ", error.Message);
    }

    [Fact]
    public async Task CancellationEndsAStreamThatIsWaitingForItsSource()
    {
        using var cancellation = new CancellationTokenSource();
        IAsyncEnumerable<string> silent = Channel.CreateUnbounded<string>().Reader.ReadAllAsync();
        await using var results = _model.TranslateLinesAsync(silent).GetAsyncEnumerator(cancellation.Token);
        Task<bool> next = NextAsync(results);
        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => next);
    }

    [Fact]
    public async Task DisposingTheModelUnderRunningStreamsEndsThemCleanly()
    {
        var options = new TranslationOptions { Threads = 4, Nbest = 20 };
        await using var first = _model.TranslateLinesAsync(Endless(), options).GetAsyncEnumerator();
        await using var second = _model.TranslateLinesAsync(Endless(), options).GetAsyncEnumerator();
        Assert.True(await NextAsync(first));
        Assert.True(await NextAsync(second));

        _model.Dispose();

        await Assert.ThrowsAsync<ObjectDisposedException>(() => ReadToEndAsync(first));
        await Assert.ThrowsAsync<ObjectDisposedException>(() => ReadToEndAsync(second));
        Assert.Throws<ObjectDisposedException>(() => _model.TranslateLinesAsync(Endless()));
    }

    public void Dispose() => _model.Dispose();

    private static Task<bool> NextAsync(IAsyncEnumerator<TranslationResult> results) =>
        results.MoveNextAsync().AsTask().WaitAsync(Deadline);

    private static async Task ReadToEndAsync(IAsyncEnumerator<TranslationResult> results)
    {
        while (await NextAsync(results))
        {
            Assert.NotEmpty(results.Current.Text);
        }
    }

    private async IAsyncEnumerable<string> Endless([EnumeratorCancellation] CancellationToken cancellation = default)
    {
        try
        {
            while (!cancellation.IsCancellationRequested)
            {
                await Task.Yield();
                Interlocked.Increment(ref _linesRead);
                yield return "s1 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 s12";
            }
        }
        finally
        {
            _sourceEnded.TrySetResult();
        }
    }
}
