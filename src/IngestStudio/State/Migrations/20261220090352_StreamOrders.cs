using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace IngestStudio.State.Migrations
{
    /// <inheritdoc />
    internal partial class StreamOrders : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "Stream",
                table: "SavedLoads",
                type: "TEXT",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "Stream",
                table: "SavedLoads");
        }
    }
}
