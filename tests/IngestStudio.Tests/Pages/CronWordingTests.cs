using IngestStudio.Components.Loads;

namespace IngestStudio.Tests.Pages;

public sealed class CronWordingTests
{
    [Theory]
    [InlineData("30 6 * * *", "Daily at 06:30")]
    [InlineData("0 18 * * mon-fri", "Weekdays at 18:00")]
    [InlineData("5 * * * *", "Hourly at :05")]
    [InlineData("*/15 * * * *", "Every 15 minutes")]
    [InlineData("0 6 28 * *", "Monthly on day 28 at 06:00")]
    [InlineData("*/7 * * * *", "*/7 * * * *")]
    [InlineData("0 6 1 * MON", "0 6 1 * MON")]
    [InlineData("0 6,18 * * *", "0 6,18 * * *")]
    [InlineData("0 6 * JAN *", "0 6 * JAN *")]
    public void Only_what_the_words_say_exactly_is_put_into_words(string cron, string words) =>
        Assert.Equal(words, CronWording.Describe(cron));
}
