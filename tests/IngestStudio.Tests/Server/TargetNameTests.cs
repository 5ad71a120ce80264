using IngestStudio.Components.Loads;

namespace IngestStudio.Tests.Server;

public sealed class TargetNameTests
{
    [Theory]
    [InlineData("raw/suppliers/Price List (EU).csv.gz", "bronze/price_list_eu")]
    [InlineData("raw/sales/2025-04", "bronze/sales_2025_04")]
    [InlineData("raw/events/Year=2025/Month=3", "bronze/events_year_2025_month_3")]
    [InlineData("raw/orders/*.csv", "bronze/orders")]
    [InlineData("bronze/orders", "silver/orders")]
    [InlineData("raw/売上.csv", "bronze/売上")]
    [InlineData("%/#.csv", "bronze/table")]
    public void A_target_is_suggested_from_the_source(string source, string target) => Assert.Equal(target, TargetName.Suggest(source));
}
