using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace IngestStudio.State.Migrations
{
    /// <inheritdoc />
    internal partial class Runs : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.CreateTable(
                name: "Runs",
                columns: table => new
                {
                    Id = table.Column<Guid>(type: "TEXT", nullable: false),
                    Lake = table.Column<string>(type: "TEXT", nullable: false),
                    Server = table.Column<Guid>(type: "TEXT", nullable: false),
                    State = table.Column<string>(type: "TEXT", nullable: false),
                    CreatedAt = table.Column<DateTime>(type: "TEXT", nullable: false),
                    FormatVersion = table.Column<int>(type: "INTEGER", nullable: false),
                    Document = table.Column<string>(type: "TEXT", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_Runs", x => x.Id);
                });

            migrationBuilder.CreateIndex(
                name: "IX_Runs_Lake_CreatedAt",
                table: "Runs",
                columns: new[] { "Lake", "CreatedAt" });

            migrationBuilder.CreateIndex(
                name: "IX_Runs_Lake_State",
                table: "Runs",
                columns: new[] { "Lake", "State" });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "Runs");
        }
    }
}
