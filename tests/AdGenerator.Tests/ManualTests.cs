namespace AdGenerator.Tests;

public class ManualTests
{
    [TestCaseSource(typeof(ManualPage), nameof(ManualPage.CorePages))]
    public void TheExamplesDoWhatTheySay(string page) => ManualPage.AssertExamplesHold(page);
}
