import UIKit
import Capacitor

class ReaderViewController: CAPBridgeViewController {
    override func capacitorDidLoad() {
        bridge?.registerPluginInstance(PrinterPlugin())
    }
}

/// A web view ignores window.print(), so the page is handed to the system's printing here.
@objc(PrinterPlugin)
public class PrinterPlugin: CAPPlugin, CAPBridgedPlugin {
    public let identifier = "PrinterPlugin"
    public let jsName = "Printer"
    public let pluginMethods: [CAPPluginMethod] = [CAPPluginMethod(name: "print", returnType: CAPPluginReturnPromise)]

    @objc func print(_ call: CAPPluginCall) {
        DispatchQueue.main.async {
            guard let page = self.bridge?.webView, UIPrintInteractionController.isPrintingAvailable else {
                call.reject("This device cannot print.")
                return
            }
            let job = UIPrintInfo.printInfo()
            job.jobName = call.getString("name") ?? "Postil"
            let printing = UIPrintInteractionController.shared
            printing.printInfo = job
            printing.printFormatter = page.viewPrintFormatter()
            printing.present(animated: true, completionHandler: nil)
            call.resolve()
        }
    }
}
