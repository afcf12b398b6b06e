<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE TS>
<TS version="2.1" language="nl" sourcelanguage="en">
  <context>
    <name>SamRecon</name>
    <message>
      <source>QGIS has no saved PostGIS connection of that name. It has: {names}.</source>
      <extracomment>bridge/connections.py</extracomment>
      <translation>QGIS heeft geen opgeslagen PostGIS-verbinding met die naam. Beschikbaar: {names}.</translation>
    </message>
    <message>
      <source>none</source>
      <extracomment>bridge/connections.py</extracomment>
      <translation>geen</translation>
    </message>
    <message>
      <source>The login of the connection {name} could not be read. Is the master password entered?</source>
      <extracomment>bridge/connections.py</extracomment>
      <translation>De inloggegevens van de verbinding {name} konden niet worden gelezen. Is het hoofdwachtwoord ingevoerd?</translation>
    </message>
    <message>
      <source>Cancelled. Run it again to carry on where it stopped.</source>
      <extracomment>bridge/errors.py</extracomment>
      <translation>Geannuleerd. Start opnieuw om verder te gaan waar het werk is gebleven.</translation>
    </message>
    <message>
      <source>Mesh</source>
      <extracomment>bridge/field_names.py</extracomment>
      <translation>Mesh</translation>
    </message>
    <message>
      <source>Proxy only</source>
      <extracomment>bridge/field_names.py</extracomment>
      <translation>Alleen proxy</translation>
    </message>
    <message>
      <source>Failed</source>
      <extracomment>bridge/field_names.py</extracomment>
      <translation>Mislukt</translation>
    </message>
    <message>
      <source>Not finished</source>
      <extracomment>bridge/field_names.py</extracomment>
      <translation>Niet voltooid</translation>
    </message>
    <message>
      <source>New</source>
      <extracomment>bridge/finding_styles.py</extracomment>
      <translation>Nieuw</translation>
    </message>
    <message>
      <source>Larger</source>
      <extracomment>bridge/finding_styles.py</extracomment>
      <translation>Groter</translation>
    </message>
    <message>
      <source>Smaller</source>
      <extracomment>bridge/finding_styles.py</extracomment>
      <translation>Kleiner</translation>
    </message>
    <message>
      <source>Gone</source>
      <extracomment>bridge/finding_styles.py</extracomment>
      <translation>Verdwenen</translation>
    </message>
    <message>
      <source>Shifted</source>
      <extracomment>bridge/finding_styles.py</extracomment>
      <translation>Verschoven</translation>
    </message>
    <message>
      <source>Not seen</source>
      <extracomment>bridge/finding_styles.py</extracomment>
      <translation>Niet gezien</translation>
    </message>
    <message>
      <source>As registered</source>
      <extracomment>bridge/finding_styles.py</extracomment>
      <translation>Zoals geregistreerd</translation>
    </message>
    <message>
      <source>Accepted</source>
      <extracomment>bridge/finding_styles.py</extracomment>
      <translation>Geaccepteerd</translation>
    </message>
    <message>
      <source>Rejected</source>
      <extracomment>bridge/finding_styles.py</extracomment>
      <translation>Afgewezen</translation>
    </message>
    <message>
      <source>Added</source>
      <extracomment>bridge/finding_styles.py</extracomment>
      <translation>Bijgebouwd</translation>
    </message>
    <message>
      <source>Removed</source>
      <extracomment>bridge/finding_styles.py</extracomment>
      <translation>Gesloopt</translation>
    </message>
    <message>
      <source>Outline in the register</source>
      <extracomment>bridge/finding_styles.py</extracomment>
      <translation>Contour in de registratie</translation>
    </message>
    <message>
      <source>The setting for the engine</source>
      <extracomment>bridge/interpreter.py</extracomment>
      <translation>De instelling voor de rekenkern</translation>
    </message>
    <message>
      <source>{origin} points at {python}, which does not exist.</source>
      <extracomment>bridge/interpreter.py</extracomment>
      <translation>{origin} verwijst naar {python}, maar dat bestaat niet.</translation>
    </message>
    <message>
      <source>The SAM Recon engine is not installed.</source>
      <extracomment>bridge/interpreter.py</extracomment>
      <translation>De rekenkern van SAM Recon is niet geïnstalleerd.</translation>
    </message>
    <message>
      <source>In QGIS, choose Plugins &gt; SAM Recon &gt; Set up the engine. An engine that you installed yourself goes under Settings &gt; Options &gt; SAM Recon, or in the environment variable {variable}.</source>
      <extracomment>bridge/interpreter.py</extracomment>
      <translation>Kies in QGIS Plug-ins &gt; SAM Recon &gt; Rekenkern installeren. Een rekenkern die u zelf hebt geïnstalleerd, geeft u op onder Extra &gt; Opties &gt; SAM Recon of in de omgevingsvariabele {variable}.</translation>
    </message>
    <message>
      <source>{path} could not be written: {reason}</source>
      <extracomment>bridge/package_project.py</extracomment>
      <translation>{path} kon niet worden geschreven: {reason}</translation>
    </message>
    <message>
      <source>Ground of the 3D view</source>
      <extracomment>bridge/package_project.py</extracomment>
      <translation>Maaiveld van de 3D-weergave</translation>
    </message>
    <message>
      <source>Buildings in 3D</source>
      <extracomment>bridge/package_project.py</extracomment>
      <translation>Panden in 3D</translation>
    </message>
    <message>
      <source>QGIS cannot open {path}.</source>
      <extracomment>bridge/package_project.py</extracomment>
      <translation>QGIS kan {path} niet openen.</translation>
    </message>
    <message>
      <source>Open report</source>
      <extracomment>bridge/package_project.py</extracomment>
      <translation>Rapport openen</translation>
    </message>
    <message>
      <source>{python} could not be started: {reason}.</source>
      <extracomment>bridge/runner.py</extracomment>
      <translation>{python} kon niet worden gestart: {reason}.</translation>
    </message>
    <message>
      <source>The engine's last output:</source>
      <extracomment>bridge/runner.py</extracomment>
      <translation>De laatste uitvoer van de rekenkern:</translation>
    </message>
    <message>
      <source>The SAM Recon engine is not installed in {python}.</source>
      <extracomment>bridge/runner.py</extracomment>
      <translation>De rekenkern van SAM Recon is niet geïnstalleerd in {python}.</translation>
    </message>
    <message>
      <source>The engine in {python} is version {found}, and the plugin needs {wanted}.</source>
      <extracomment>bridge/runner.py</extracomment>
      <translation>De rekenkern in {python} heeft versie {found}, maar de plug-in heeft {wanted} nodig.</translation>
    </message>
    <message>
      <source>{python} did not understand the command. Its engine may be of another version.</source>
      <extracomment>bridge/runner.py</extracomment>
      <translation>{python} begreep de opdracht niet. Mogelijk heeft de rekenkern een andere versie.</translation>
    </message>
    <message>
      <source>The engine stopped unexpectedly ({cause}). Finished work is kept: run it again to carry on. If memory ran out, use fewer workers.</source>
      <extracomment>bridge/runner.py</extracomment>
      <translation>De rekenkern is onverwacht gestopt ({cause}). Voltooid werk blijft bewaard: start opnieuw om verder te gaan. Gebruik minder werkprocessen als het geheugen vol was.</translation>
    </message>
    <message>
      <source>signal {number}: {name}</source>
      <extracomment>bridge/runner.py</extracomment>
      <translation>signaal {number}: {name}</translation>
    </message>
    <message>
      <source>exit status {status}</source>
      <extracomment>bridge/runner.py</extracomment>
      <translation>afsluitcode {status}</translation>
    </message>
    <message>
      <source>{layer} has no features, or none is selected.</source>
      <extracomment>bridge/sources.py</extracomment>
      <translation>{layer} heeft geen objecten, of er is er geen geselecteerd.</translation>
    </message>
    <message>
      <source>{layer} has no features in the area of interest, or none is selected there.</source>
      <extracomment>bridge/sources.py</extracomment>
      <translation>{layer} heeft geen objecten in het interessegebied, of er is er daar geen geselecteerd.</translation>
    </message>
    <message>
      <source>{layer} could not be copied for the engine: {reason}</source>
      <extracomment>bridge/sources.py</extracomment>
      <translation>{layer} kon niet voor de rekenkern worden gekopieerd: {reason}</translation>
    </message>
    <message>
      <source>Buildings</source>
      <extracomment>bridge/styles.py</extracomment>
      <translation>Panden</translation>
    </message>
    <message>
      <source>Meshes</source>
      <extracomment>bridge/styles.py</extracomment>
      <translation>Meshes</translation>
    </message>
    <message>
      <source>Polygon models</source>
      <extracomment>bridge/styles.py</extracomment>
      <translation>Vlakkenmodellen</translation>
    </message>
    <message>
      <source>Proxies</source>
      <extracomment>bridge/styles.py</extracomment>
      <translation>Proxy's</translation>
    </message>
    <message>
      <source>Roof planes</source>
      <extracomment>bridge/styles.py</extracomment>
      <translation>Dakvlakken</translation>
    </message>
    <message>
      <source>Walls</source>
      <extracomment>bridge/styles.py</extracomment>
      <translation>Gevels</translation>
    </message>
    <message>
      <source>Mesh, to review</source>
      <extracomment>bridge/styles.py</extracomment>
      <translation>Mesh, na te kijken</translation>
    </message>
    <message>
      <source>Outdated</source>
      <extracomment>bridge/styles.py</extracomment>
      <translation>Verouderd</translation>
    </message>
    <message>
      <source>Mesh, {percent}% or more seen</source>
      <extracomment>bridge/styles.py</extracomment>
      <translation>Mesh, {percent}% of meer gezien</translation>
    </message>
    <message>
      <source>Mesh, less than {percent}% seen</source>
      <extracomment>bridge/styles.py</extracomment>
      <translation>Mesh, minder dan {percent}% gezien</translation>
    </message>
    <message>
      <source>Mesh, not from photos</source>
      <extracomment>bridge/styles.py</extracomment>
      <translation>Mesh, niet uit foto's</translation>
    </message>
    <message>
      <source>In three photos or more</source>
      <extracomment>bridge/styles.py</extracomment>
      <translation>Op drie foto's of meer</translation>
    </message>
    <message>
      <source>In fewer photos</source>
      <extracomment>bridge/styles.py</extracomment>
      <translation>Op minder foto's</translation>
    </message>
    <message>
      <source>GPS position</source>
      <extracomment>bridge/styles.py</extracomment>
      <translation>Gps-positie</translation>
    </message>
    <message>
      <source>Control point</source>
      <extracomment>bridge/styles.py</extracomment>
      <translation>Paspunt</translation>
    </message>
    <message>
      <source>Check point</source>
      <extracomment>bridge/styles.py</extracomment>
      <translation>Controlepunt</translation>
    </message>
    <message>
      <source>Not used</source>
      <extracomment>bridge/styles.py</extracomment>
      <translation>Niet gebruikt</translation>
    </message>
    <message>
      <source>Textured models</source>
      <extracomment>bridge/textured_layer.py</extracomment>
      <translation>Modellen met textuur</translation>
    </message>
    <message>
      <source>{field} switched off</source>
      <extracomment>bridge/wording.py</extracomment>
      <translation>{field} uitgeschakeld</translation>
    </message>
    <message>
      <source>All files</source>
      <extracomment>processing_provider/definitions.py</extracomment>
      <translation>Alle bestanden</translation>
    </message>
    <message>
      <source>{format} files</source>
      <extracomment>processing_provider/definitions.py</extracomment>
      <translation>{format}-bestanden</translation>
    </message>
    <message>
      <source>Review: {review}</source>
      <extracomment>processing_provider/feedback.py</extracomment>
      <translation>Nakijken: {review}</translation>
    </message>
    <message>
      <source>By default the quality preset decides.</source>
      <extracomment>processing_provider/help.py</extracomment>
      <translation>Standaard bepaalt de gekozen kwaliteit dit.</translation>
    </message>
    <message>
      <source>Separate them with commas.</source>
      <extracomment>processing_provider/help.py</extracomment>
      <translation>Scheid ze met komma's.</translation>
    </message>
    <message>
      <source>The output {path} would overwrite a file that this run uses. Choose another name.</source>
      <extracomment>processing_provider/sinks.py</extracomment>
      <translation>De uitvoer {path} zou een bestand overschrijven dat deze berekening gebruikt. Kies een andere naam.</translation>
    </message>
    <message>
      <source>The output {path} could not be written: {reason}</source>
      <extracomment>processing_provider/sinks.py</extracomment>
      <translation>De uitvoer {path} kon niet worden geschreven: {reason}</translation>
    </message>
    <message>
      <source>Photos</source>
      <extracomment>processing_provider/toolbox.py</extracomment>
      <translation>Foto's</translation>
    </message>
    <message>
      <source>Area and register</source>
      <extracomment>processing_provider/toolbox.py</extracomment>
      <translation>Gebied en registratie</translation>
    </message>
    <message>
      <source>Models</source>
      <extracomment>processing_provider/toolbox.py</extracomment>
      <translation>Modellen</translation>
    </message>
    <message>
      <source>Hand over</source>
      <extracomment>processing_provider/toolbox.py</extracomment>
      <translation>Opleveren</translation>
    </message>
    <message>
      <source>Drone flights</source>
      <extracomment>processing_provider/toolbox.py</extracomment>
      <translation>Dronevluchten</translation>
    </message>
    <message>
      <source>Stage by stage</source>
      <extracomment>processing_provider/toolbox.py</extracomment>
      <translation>Stap voor stap</translation>
    </message>
    <message>
      <source>Research</source>
      <extracomment>processing_provider/toolbox.py</extracomment>
      <translation>Onderzoek</translation>
    </message>
    <message>
      <source>Used by the plugin</source>
      <extracomment>processing_provider/toolbox.py</extracomment>
      <translation>Gebruikt door de plug-in</translation>
    </message>
    <message>
      <source>The raster {name} is not a file. Export it as a GeoTIFF, and use that.</source>
      <extracomment>processing_provider/values.py</extracomment>
      <translation>Het raster {name} is geen bestand. Exporteer het als GeoTIFF en gebruik dat.</translation>
    </message>
    <message>
      <source>Building</source>
      <extracomment>sam_recon_plugin/building_table.py</extracomment>
      <translation>Pand</translation>
    </message>
    <message>
      <source>Status</source>
      <extracomment>sam_recon_plugin/building_table.py</extracomment>
      <translation>Status</translation>
    </message>
    <message>
      <source>Stage</source>
      <extracomment>sam_recon_plugin/building_table.py</extracomment>
      <translation>Stap</translation>
    </message>
    <message>
      <source>Remarks</source>
      <extracomment>sam_recon_plugin/building_table.py</extracomment>
      <translation>Opmerkingen</translation>
    </message>
    <message>
      <source>Waiting</source>
      <extracomment>sam_recon_plugin/building_table.py</extracomment>
      <translation>Wacht</translation>
    </message>
    <message>
      <source>Running</source>
      <extracomment>sam_recon_plugin/building_table.py</extracomment>
      <translation>Bezig</translation>
    </message>
    <message>
      <source>To review</source>
      <extracomment>sam_recon_plugin/building_table.py</extracomment>
      <translation>Nakijken</translation>
    </message>
    <message>
      <source>Done</source>
      <extracomment>sam_recon_plugin/building_table.py</extracomment>
      <translation>Klaar</translation>
    </message>
    <message>
      <source>Reconstruct buildings</source>
      <extracomment>sam_recon_plugin/desktop.py</extracomment>
      <translation>Panden reconstrueren</translation>
    </message>
    <message>
      <source>Inspect photos</source>
      <extracomment>sam_recon_plugin/desktop.py</extracomment>
      <translation>Foto's inspecteren</translation>
    </message>
    <message>
      <source>Import survey…</source>
      <extracomment>sam_recon_plugin/desktop.py</extracomment>
      <translation>Opname importeren…</translation>
    </message>
    <message>
      <source>Check the register</source>
      <extracomment>sam_recon_plugin/desktop.py</extracomment>
      <translation>Registratie controleren</translation>
    </message>
    <message>
      <source>Show all algorithms and parameters</source>
      <extracomment>sam_recon_plugin/desktop.py</extracomment>
      <translation>Alle algoritmen en parameters tonen</translation>
    </message>
    <message>
      <source>Manual</source>
      <extracomment>sam_recon_plugin/desktop.py</extracomment>
      <translation>Handleiding</translation>
    </message>
    <message>
      <source>Export…</source>
      <extracomment>sam_recon_plugin/dock.py</extracomment>
      <translation>Exporteren…</translation>
    </message>
    <message>
      <source>Another run is at work. Wait for it, or cancel it.</source>
      <extracomment>sam_recon_plugin/dock.py</extracomment>
      <translation>Er loopt al een berekening. Wacht daarop, of annuleer die.</translation>
    </message>
    <message>
      <source>Zoom to building</source>
      <extracomment>sam_recon_plugin/dock.py</extracomment>
      <translation>Naar pand zoomen</translation>
    </message>
    <message>
      <source>Show in 3D</source>
      <extracomment>sam_recon_plugin/dock.py</extracomment>
      <translation>In 3D tonen</translation>
    </message>
    <message>
      <source>Show polygon model in 3D</source>
      <extracomment>sam_recon_plugin/dock.py</extracomment>
      <translation>Vlakkenmodel in 3D tonen</translation>
    </message>
    <message>
      <source>Show dense cloud</source>
      <extracomment>sam_recon_plugin/dock.py</extracomment>
      <translation>Dichte puntenwolk tonen</translation>
    </message>
    <message>
      <source>Run again</source>
      <extracomment>sam_recon_plugin/dock.py</extracomment>
      <translation>Opnieuw uitvoeren</translation>
    </message>
    <message>
      <source>Help</source>
      <extracomment>sam_recon_plugin/dock.py</extracomment>
      <translation>Help</translation>
    </message>
    <message>
      <source>Log</source>
      <extracomment>sam_recon_plugin/dock.py</extracomment>
      <translation>Log</translation>
    </message>
    <message>
      <source>Select buildings on the map.</source>
      <extracomment>sam_recon_plugin/dock.py</extracomment>
      <translation>Selecteer panden op de kaart.</translation>
    </message>
    <message>
      <source>Selected buildings: {count}. Time: {duration}.</source>
      <extracomment>sam_recon_plugin/dock.py</extracomment>
      <translation>Geselecteerde panden: {count}. Duur: {duration}.</translation>
    </message>
    <message>
      <source>less than a minute</source>
      <extracomment>sam_recon_plugin/estimate.py</extracomment>
      <translation>minder dan een minuut</translation>
    </message>
    <message>
      <source>about {minutes} min</source>
      <extracomment>sam_recon_plugin/estimate.py</extracomment>
      <translation>ongeveer {minutes} min</translation>
    </message>
    <message>
      <source>about {hours} h</source>
      <extracomment>sam_recon_plugin/estimate.py</extracomment>
      <translation>ongeveer {hours} uur</translation>
    </message>
    <message>
      <source>Package for QGIS</source>
      <extracomment>sam_recon_plugin/export_dialog.py</extracomment>
      <translation>Pakket voor QGIS</translation>
    </message>
    <message>
      <source>A QGIS project with the textured models and the reports. It opens anywhere, without this plugin.</source>
      <extracomment>sam_recon_plugin/export_dialog.py</extracomment>
      <translation>Een QGIS-project met de modellen met textuur en de rapporten. Het opent overal, zonder deze plug-in.</translation>
    </message>
    <message>
      <source>Report of the run</source>
      <extracomment>sam_recon_plugin/export_dialog.py</extracomment>
      <translation>Rapport van de berekening</translation>
    </message>
    <message>
      <source>One web page in the project folder: a map, the counts, and the buildings to review first.</source>
      <extracomment>sam_recon_plugin/export_dialog.py</extracomment>
      <translation>Eén webpagina in de projectmap: een kaart, de aantallen en de panden die u het eerst moet nakijken.</translation>
    </message>
    <message>
      <source>For a city model: solids with roofs, walls and attributes.</source>
      <extracomment>sam_recon_plugin/export_dialog.py</extracomment>
      <translation>Voor een stadsmodel: volumes met daken, gevels en attributen.</translation>
    </message>
    <message>
      <source>For 3D programs, with textures.</source>
      <extracomment>sam_recon_plugin/export_dialog.py</extracomment>
      <translation>Voor 3D-programma's, met textuur.</translation>
    </message>
    <message>
      <source>For globes, which count heights from the ellipsoid. Give the height of the survey's datum above it: NAP lies 40 m above it in the north and 46 m in the south.</source>
      <extracomment>sam_recon_plugin/export_dialog.py</extracomment>
      <translation>Voor globes, die hoogten vanaf de ellipsoïde rekenen. Geef op hoe hoog het referentievlak van de opname daarboven ligt: het NAP ligt er in het noorden 40 m boven en in het zuiden 46 m.</translation>
    </message>
    <message>
      <source>Export</source>
      <extracomment>sam_recon_plugin/export_dialog.py</extracomment>
      <translation>Exporteren</translation>
    </message>
    <message>
      <source>Only the selected rows ({count})</source>
      <extracomment>sam_recon_plugin/export_dialog.py</extracomment>
      <translation>Alleen de geselecteerde rijen ({count})</translation>
    </message>
    <message>
      <source>What</source>
      <extracomment>sam_recon_plugin/export_dialog.py</extracomment>
      <translation>Wat</translation>
    </message>
    <message>
      <source>Export folder</source>
      <extracomment>sam_recon_plugin/export_dialog.py</extracomment>
      <translation>Exportmap</translation>
    </message>
    <message>
      <source>Height offset</source>
      <extracomment>sam_recon_plugin/export_dialog.py</extracomment>
      <translation>Hoogteverschuiving</translation>
    </message>
    <message>
      <source>Buildings exported: {count}, to {path}</source>
      <extracomment>sam_recon_plugin/exporting.py</extracomment>
      <translation>Geëxporteerde panden: {count}, naar {path}</translation>
    </message>
    <message>
      <source>Open folder</source>
      <extracomment>sam_recon_plugin/exporting.py</extracomment>
      <translation>Map openen</translation>
    </message>
    <message>
      <source>Choose a folder</source>
      <extracomment>sam_recon_plugin/file_or_folder.py</extracomment>
      <translation>Kies een map</translation>
    </message>
    <message>
      <source>Fast</source>
      <extracomment>sam_recon_plugin/form.py</extracomment>
      <translation>Snel</translation>
    </message>
    <message>
      <source>Balanced</source>
      <extracomment>sam_recon_plugin/form.py</extracomment>
      <translation>Gebalanceerd</translation>
    </message>
    <message>
      <source>Best</source>
      <extracomment>sam_recon_plugin/form.py</extracomment>
      <translation>Beste</translation>
    </message>
    <message>
      <source>Choose a survey, or import one.</source>
      <extracomment>sam_recon_plugin/form.py</extracomment>
      <translation>Kies een opname, of importeer er een.</translation>
    </message>
    <message>
      <source>Add a layer of building footprints to the map.</source>
      <extracomment>sam_recon_plugin/form.py</extracomment>
      <translation>Voeg een laag met pandcontouren toe aan de kaart.</translation>
    </message>
    <message>
      <source>Choose a project folder.</source>
      <extracomment>sam_recon_plugin/form.py</extracomment>
      <translation>Kies een projectmap.</translation>
    </message>
    <message>
      <source>More settings</source>
      <extracomment>sam_recon_plugin/form.py</extracomment>
      <translation>Meer instellingen</translation>
    </message>
    <message>
      <source>Import…</source>
      <extracomment>sam_recon_plugin/form.py</extracomment>
      <translation>Importeren…</translation>
    </message>
    <message>
      <source>Building layer</source>
      <extracomment>sam_recon_plugin/form.py</extracomment>
      <translation>Pandenlaag</translation>
    </message>
    <message>
      <source>Photo inspector</source>
      <extracomment>sam_recon_plugin/inspector/panel.py</extracomment>
      <translation>Foto-inspectie</translation>
    </message>
    <message>
      <source>Find heights</source>
      <extracomment>sam_recon_plugin/inspector/panel.py</extracomment>
      <translation>Hoogtes bepalen</translation>
    </message>
    <message>
      <source>Leave out of the next run</source>
      <extracomment>sam_recon_plugin/inspector/panel.py</extracomment>
      <translation>Weglaten uit de volgende berekening</translation>
    </message>
    <message>
      <source>Click a building on the map.</source>
      <extracomment>sam_recon_plugin/inspector/panel.py</extracomment>
      <translation>Klik op een pand op de kaart.</translation>
    </message>
    <message>
      <source>Zoom to the photo and its camera</source>
      <extracomment>sam_recon_plugin/inspector/panel.py</extracomment>
      <translation>Naar de foto en de camera zoomen</translation>
    </message>
    <message>
      <source>Show more surroundings</source>
      <extracomment>sam_recon_plugin/inspector/panel.py</extracomment>
      <translation>Meer omgeving tonen</translation>
    </message>
    <message>
      <source>Footprint</source>
      <extracomment>sam_recon_plugin/inspector/panel.py</extracomment>
      <translation>Contour</translation>
    </message>
    <message>
      <source>Compared</source>
      <extracomment>sam_recon_plugin/inspector/panel.py</extracomment>
      <translation>Vergeleken</translation>
    </message>
    <message>
      <source>Box</source>
      <extracomment>sam_recon_plugin/inspector/panel.py</extracomment>
      <translation>Kader</translation>
    </message>
    <message>
      <source>Mask</source>
      <extracomment>sam_recon_plugin/inspector/panel.py</extracomment>
      <translation>Masker</translation>
    </message>
    <message>
      <source>Importance</source>
      <extracomment>sam_recon_plugin/inspector/panel.py</extracomment>
      <translation>Belang</translation>
    </message>
    <message>
      <source>Depth</source>
      <extracomment>sam_recon_plugin/inspector/panel.py</extracomment>
      <translation>Diepte</translation>
    </message>
    <message>
      <source>Model</source>
      <extracomment>sam_recon_plugin/inspector/panel.py</extracomment>
      <translation>Model</translation>
    </message>
    <message>
      <source>Looking for its photos…</source>
      <extracomment>sam_recon_plugin/inspector/panel.py</extracomment>
      <translation>De foto's worden gezocht…</translation>
    </message>
    <message>
      <source>{id}: ground at {ground:.1f} m, roof at {roof:.1f} m.</source>
      <extracomment>sam_recon_plugin/inspector/panel.py</extracomment>
      <translation>{id}: maaiveld op {ground:.1f} m, dak op {roof:.1f} m.</translation>
    </message>
    <message>
      <source>{id}: the heights are a guess (ground at {ground:.0f} m), so the outlines may sit too high or low.</source>
      <extracomment>sam_recon_plugin/inspector/panel.py</extracomment>
      <translation>{id}: de hoogtes zijn geschat (maaiveld op {ground:.0f} m), dus de contouren kunnen te hoog of te laag liggen.</translation>
    </message>
    <message>
      <source>Reading {photo}…</source>
      <extracomment>sam_recon_plugin/inspector/panel.py</extracomment>
      <translation>{photo} wordt gelezen…</translation>
    </message>
    <message>
      <source>{photo}, {size:.1f} cm a pixel. It was used.</source>
      <extracomment>sam_recon_plugin/inspector/panel.py</extracomment>
      <translation>{photo}, {size:.1f} cm per pixel. Deze foto is gebruikt.</translation>
    </message>
    <message>
      <source>{photo}, {size:.1f} cm a pixel.</source>
      <extracomment>sam_recon_plugin/inspector/panel.py</extracomment>
      <translation>{photo}, {size:.1f} cm per pixel.</translation>
    </message>
    <message>
      <source>The direction in which the camera looks</source>
      <extracomment>sam_recon_plugin/inspector/photo_strip.py</extracomment>
      <translation>De richting waarin de camera kijkt</translation>
    </message>
    <message>
      <source>North</source>
      <extracomment>sam_recon_plugin/inspector/photo_strip.py</extracomment>
      <translation>Noord</translation>
    </message>
    <message>
      <source>East</source>
      <extracomment>sam_recon_plugin/inspector/photo_strip.py</extracomment>
      <translation>Oost</translation>
    </message>
    <message>
      <source>South</source>
      <extracomment>sam_recon_plugin/inspector/photo_strip.py</extracomment>
      <translation>Zuid</translation>
    </message>
    <message>
      <source>West</source>
      <extracomment>sam_recon_plugin/inspector/photo_strip.py</extracomment>
      <translation>West</translation>
    </message>
    <message>
      <source>Down</source>
      <extracomment>sam_recon_plugin/inspector/photo_strip.py</extracomment>
      <translation>Omlaag</translation>
    </message>
    <message>
      <source>Cannot write in {path}: {reason}.</source>
      <extracomment>sam_recon_plugin/inspector/stored_corrections.py</extracomment>
      <translation>Kan niet schrijven in {path}: {reason}.</translation>
    </message>
    <message>
      <source>{path} cannot be read ({reason}). Mend it, or delete it.</source>
      <extracomment>sam_recon_plugin/inspector/stored_corrections.py</extracomment>
      <translation>{path} kan niet worden gelezen ({reason}). Herstel of verwijder het bestand.</translation>
    </message>
    <message>
      <source>Not building</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Geen pand</translation>
    </message>
    <message>
      <source>Ground</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Maaiveld</translation>
    </message>
    <message>
      <source>Height</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Hoogte</translation>
    </message>
    <message>
      <source>Distance</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Afstand</translation>
    </message>
    <message>
      <source>Area</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Oppervlakte</translation>
    </message>
    <message>
      <source>Click the corners of the part, and right-click to finish.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Klik de hoeken van het deel aan, en klik met rechts om af te ronden.</translation>
    </message>
    <message>
      <source>Click on a part that belongs to the building.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Klik op een deel dat bij het pand hoort.</translation>
    </message>
    <message>
      <source>Click on a neighbour or a tree that does not belong to the building.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Klik op een buurpand of een boom die niet bij het pand hoort.</translation>
    </message>
    <message>
      <source>Click where a wall meets the ground. On a slope, take the lowest place.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Klik waar een gevel het maaiveld raakt. Neem op een helling de laagste plek.</translation>
    </message>
    <message>
      <source>Click the lower point and the upper point.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Klik op het laagste en op het hoogste punt.</translation>
    </message>
    <message>
      <source>Click points along the line, and right-click to finish.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Klik punten langs de lijn aan, en klik met rechts om af te ronden.</translation>
    </message>
    <message>
      <source>Click the corners, and right-click to finish.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Klik de hoeken aan, en klik met rechts om af te ronden.</translation>
    </message>
    <message>
      <source>SAM finds nothing there that it can tell from the building. Draw the part.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>SAM vindt daar niets dat van het pand te onderscheiden is. Teken het deel.</translation>
    </message>
    <message>
      <source>That outline encloses nothing. Click three corners or more.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Die contour omsluit niets. Klik drie of meer hoeken aan.</translation>
    </message>
    <message>
      <source>Measuring needs the building's model. Reconstruct it first.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Voor meten is het model van het pand nodig. Reconstrueer het eerst.</translation>
    </message>
    <message>
      <source>The model has no depth there. Click on the building, or on the ground close to it.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Het model heeft daar geen diepte. Klik op het pand, of op het maaiveld er vlakbij.</translation>
    </message>
    <message>
      <source>No wall of the building stands above or below that point.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Boven of onder dat punt staat geen gevel van het pand.</translation>
    </message>
    <message>
      <source>This photo sees that wall too steeply. Take a wall that faces the camera.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Deze foto ziet die gevel te schuin. Neem een gevel die naar de camera is gekeerd.</translation>
    </message>
    <message>
      <source>Height: {height_m:.2f} m, from {low:.2f} to {high:.2f} m.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Hoogte: {height_m:.2f} m, van {low:.2f} tot {high:.2f} m.</translation>
    </message>
    <message>
      <source>Distance: {length_m:.2f} m, and {level_length_m:.2f} m on the map.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Afstand: {length_m:.2f} m, en {level_length_m:.2f} m op de kaart.</translation>
    </message>
    <message>
      <source>Area: {area_m2:.1f} m², at a slope of {slope_deg:.0f}°.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Oppervlakte: {area_m2:.1f} m², bij een helling van {slope_deg:.0f}°.</translation>
    </message>
    <message>
      <source>The corners do not lie in one plane: measure each face by itself.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>De hoeken liggen niet in één vlak: meet elk vlak apart.</translation>
    </message>
    <message>
      <source>A point lies where the depth jumps by {jump:.1f} m. Check it in a photo from another side.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Een punt ligt waar de diepte {jump:.1f} m verspringt. Controleer het in een foto van een andere kant.</translation>
    </message>
    <message>
      <source>This is measured on a block, since the building has no mesh.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>Dit is op een blok gemeten, omdat het pand geen mesh heeft.</translation>
    </message>
    <message>
      <source>The survey has no scale, so these are not true metres.</source>
      <extracomment>sam_recon_plugin/inspector/tool_texts.py</extracomment>
      <translation>De opname heeft geen schaal, dus dit zijn geen echte meters.</translation>
    </message>
    <message>
      <source>Draw the part, without SAM</source>
      <extracomment>sam_recon_plugin/inspector/tools.py</extracomment>
      <translation>Het deel tekenen, zonder SAM</translation>
    </message>
    <message>
      <source>Undo the last correction</source>
      <extracomment>sam_recon_plugin/inspector/tools.py</extracomment>
      <translation>Laatste correctie ongedaan maken</translation>
    </message>
    <message>
      <source>Remove this building's corrections</source>
      <extracomment>sam_recon_plugin/inspector/tools.py</extracomment>
      <translation>De correcties van dit pand verwijderen</translation>
    </message>
    <message>
      <source>Asking SAM…</source>
      <extracomment>sam_recon_plugin/inspector/tools.py</extracomment>
      <translation>SAM wordt geraadpleegd…</translation>
    </message>
    <message>
      <source>Marked. Click again to refine it, or run again to correct the model.</source>
      <extracomment>sam_recon_plugin/inspector/tools.py</extracomment>
      <translation>Gemarkeerd. Klik nogmaals om te verfijnen, of voer opnieuw uit om het model te corrigeren.</translation>
    </message>
    <message>
      <source>The ground is set to {z:.2f} m. Run again to use it.</source>
      <extracomment>sam_recon_plugin/inspector/tools.py</extracomment>
      <translation>Het maaiveld staat op {z:.2f} m. Voer opnieuw uit om dat te gebruiken.</translation>
    </message>
    <message>
      <source>SAM is reading the photo…</source>
      <extracomment>sam_recon_plugin/inspector/tools.py</extracomment>
      <translation>SAM leest de foto…</translation>
    </message>
    <message>
      <source>SAM Recon manual</source>
      <extracomment>sam_recon_plugin/manual_window.py</extracomment>
      <translation>Handleiding van SAM Recon</translation>
    </message>
    <message>
      <source>Back</source>
      <extracomment>sam_recon_plugin/manual_window.py</extracomment>
      <translation>Terug</translation>
    </message>
    <message>
      <source>Contents</source>
      <extracomment>sam_recon_plugin/manual_window.py</extracomment>
      <translation>Inhoud</translation>
    </message>
    <message>
      <source>Find on this page</source>
      <extracomment>sam_recon_plugin/manual_window.py</extracomment>
      <translation>Zoeken op deze pagina</translation>
    </message>
    <message>
      <source>{path} cannot be read: {reason}.</source>
      <extracomment>sam_recon_plugin/manual_window.py</extracomment>
      <translation>{path} kan niet worden gelezen: {reason}.</translation>
    </message>
    <message>
      <source>Register</source>
      <extracomment>sam_recon_plugin/register/layers.py</extracomment>
      <translation>Registratie</translation>
    </message>
    <message>
      <source>Findings</source>
      <extracomment>sam_recon_plugin/register/layers.py</extracomment>
      <translation>Signaleringen</translation>
    </message>
    <message>
      <source>Added and removed parts</source>
      <extracomment>sam_recon_plugin/register/layers.py</extracomment>
      <translation>Bijgebouwde en gesloopte delen</translation>
    </message>
    <message>
      <source>Orthophoto</source>
      <extracomment>sam_recon_plugin/register/layers.py</extracomment>
      <translation>Orthofoto</translation>
    </message>
    <message>
      <source>Register check: {folder}</source>
      <extracomment>sam_recon_plugin/register/layers.py</extracomment>
      <translation>Controle van de registratie: {folder}</translation>
    </message>
    <message>
      <source>Check</source>
      <extracomment>sam_recon_plugin/register/panel.py</extracomment>
      <translation>Controleren</translation>
    </message>
    <message>
      <source>Finding</source>
      <extracomment>sam_recon_plugin/register/panel.py</extracomment>
      <translation>Signalering</translation>
    </message>
    <message>
      <source>Change</source>
      <extracomment>sam_recon_plugin/register/panel.py</extracomment>
      <translation>Mutatie</translation>
    </message>
    <message>
      <source>Verdict</source>
      <extracomment>sam_recon_plugin/register/panel.py</extracomment>
      <translation>Oordeel</translation>
    </message>
    <message>
      <source>Confidence</source>
      <extracomment>sam_recon_plugin/register/panel.py</extracomment>
      <translation>Zekerheid</translation>
    </message>
    <message>
      <source>Previous</source>
      <extracomment>sam_recon_plugin/register/panel.py</extracomment>
      <translation>Vorige</translation>
    </message>
    <message>
      <source>Next</source>
      <extracomment>sam_recon_plugin/register/panel.py</extracomment>
      <translation>Volgende</translation>
    </message>
    <message>
      <source>Accept</source>
      <extracomment>sam_recon_plugin/register/panel.py</extracomment>
      <translation>Accepteren</translation>
    </message>
    <message>
      <source>Reject</source>
      <extracomment>sam_recon_plugin/register/panel.py</extracomment>
      <translation>Afwijzen</translation>
    </message>
    <message>
      <source>No verdict</source>
      <extracomment>sam_recon_plugin/register/panel.py</extracomment>
      <translation>Geen oordeel</translation>
    </message>
    <message>
      <source>Choose your register as the building layer.</source>
      <extracomment>sam_recon_plugin/register/panel.py</extracomment>
      <translation>Kies uw registratie als pandenlaag.</translation>
    </message>
    <message>
      <source>In the SAM Recon panel:</source>
      <extracomment>sam_recon_plugin/register/panel.py</extracomment>
      <translation>In het paneel SAM Recon:</translation>
    </message>
    <message>
      <source>Checks the {count} selected of {layer}.</source>
      <extracomment>sam_recon_plugin/register/panel.py</extracomment>
      <translation>Controleert de {count} geselecteerde van {layer}.</translation>
    </message>
    <message>
      <source>Checks all of {layer}, as far as the photos reach.</source>
      <extracomment>sam_recon_plugin/register/panel.py</extracomment>
      <translation>Controleert heel {layer}, zover de foto's reiken.</translation>
    </message>
    <message>
      <source>{done} of {count} have a verdict.</source>
      <extracomment>sam_recon_plugin/register/panel.py</extracomment>
      <translation>{done} van de {count} zijn beoordeeld.</translation>
    </message>
    <message>
      <source>Save or discard your edits of the findings first.</source>
      <extracomment>sam_recon_plugin/register/panel.py</extracomment>
      <translation>Sla uw bewerkingen van de signaleringen eerst op, of verwerp ze.</translation>
    </message>
    <message>
      <source>The photos agree with the register.</source>
      <extracomment>sam_recon_plugin/register/panel.py</extracomment>
      <translation>De foto's komen overeen met de registratie.</translation>
    </message>
    <message>
      <source>The verdict could not be saved. The file is read-only, or another program edits it.</source>
      <extracomment>sam_recon_plugin/register/panel.py</extracomment>
      <translation>Het oordeel kon niet worden opgeslagen. Het bestand is alleen-lezen, of een ander programma bewerkt het.</translation>
    </message>
    <message>
      <source>The finding has no place in the map's CRS.</source>
      <extracomment>sam_recon_plugin/register/panel.py</extracomment>
      <translation>De signalering heeft geen plaats in het CRS van de kaart.</translation>
    </message>
    <message>
      <source>Dense clouds</source>
      <extracomment>sam_recon_plugin/result_group.py</extracomment>
      <translation>Dichte puntenwolken</translation>
    </message>
    <message>
      <source>Reconstruct</source>
      <extracomment>sam_recon_plugin/run_panel.py</extracomment>
      <translation>Reconstrueren</translation>
    </message>
    <message>
      <source>Cancel</source>
      <extracomment>sam_recon_plugin/run_panel.py</extracomment>
      <translation>Annuleren</translation>
    </message>
    <message>
      <source>{duration} left</source>
      <extracomment>sam_recon_plugin/run_panel.py</extracomment>
      <translation>nog {duration}</translation>
    </message>
    <message>
      <source>Finished. With a mesh: {ok}. Proxy only: {fallback}. Failed: {failed}.</source>
      <extracomment>sam_recon_plugin/run_panel.py</extracomment>
      <translation>Klaar. Met een mesh: {ok}. Alleen proxy: {fallback}. Mislukt: {failed}.</translation>
    </message>
    <message>
      <source>Meshes to review: {to_review}.</source>
      <extracomment>sam_recon_plugin/run_panel.py</extracomment>
      <translation>Na te kijken meshes: {to_review}.</translation>
    </message>
    <message>
      <source>The log has warnings.</source>
      <extracomment>sam_recon_plugin/run_panel.py</extracomment>
      <translation>Het log bevat waarschuwingen.</translation>
    </message>
    <message>
      <source>The log has more.</source>
      <extracomment>sam_recon_plugin/run_panel.py</extracomment>
      <translation>In het log staat meer.</translation>
    </message>
    <message>
      <source>No usable Python was found. The engine needs Python {oldest} to {newest}, 64-bit.</source>
      <extracomment>sam_recon_plugin/setup/base_python.py</extracomment>
      <translation>Er is geen bruikbare Python gevonden. De rekenkern heeft Python {oldest} tot en met {newest} nodig, 64-bits.</translation>
    </message>
    <message>
      <source>it does not run</source>
      <extracomment>sam_recon_plugin/setup/base_python.py</extracomment>
      <translation>start niet</translation>
    </message>
    <message>
      <source>version {version} is too old</source>
      <extracomment>sam_recon_plugin/setup/base_python.py</extracomment>
      <translation>versie {version} is te oud</translation>
    </message>
    <message>
      <source>version {version} is too new for the engine's libraries</source>
      <extracomment>sam_recon_plugin/setup/base_python.py</extracomment>
      <translation>versie {version} is te nieuw voor de bibliotheken van de rekenkern</translation>
    </message>
    <message>
      <source>it is 32-bit</source>
      <extracomment>sam_recon_plugin/setup/base_python.py</extracomment>
      <translation>is 32-bits</translation>
    </message>
    <message>
      <source>it runs as an Intel program. A universal Python does so when an Intel QGIS starts it</source>
      <extracomment>sam_recon_plugin/setup/base_python.py</extracomment>
      <translation>deze draait als Intel-programma. Een universele Python doet dat als een Intel-QGIS hem start</translation>
    </message>
    <message>
      <source>it is built for {found}, and not for x64</source>
      <extracomment>sam_recon_plugin/setup/base_python.py</extracomment>
      <translation>deze is gebouwd voor {found}, en niet voor x64</translation>
    </message>
    <message>
      <source>it is a free-threaded build, or no CPython</source>
      <extracomment>sam_recon_plugin/setup/base_python.py</extracomment>
      <translation>het is een free-threaded build, of geen CPython</translation>
    </message>
    <message>
      <source>it lacks {modules}</source>
      <extracomment>sam_recon_plugin/setup/base_python.py</extracomment>
      <translation>mist {modules}</translation>
    </message>
    <message>
      <source>To do it yourself, install Python {version} for x64 from python.org, and try again.</source>
      <extracomment>sam_recon_plugin/setup/base_python.py</extracomment>
      <translation>Wilt u het zelf doen, installeer dan Python {version} voor x64 van python.org en probeer het opnieuw.</translation>
    </message>
    <message>
      <source>To do it yourself, install Python {version} for Apple silicon with Homebrew, and try again.</source>
      <extracomment>sam_recon_plugin/setup/base_python.py</extracomment>
      <translation>Wilt u het zelf doen, installeer dan met Homebrew Python {version} voor Apple silicon en probeer het opnieuw.</translation>
    </message>
    <message>
      <source>To do it yourself, install such a Python with venv, python3-venv on Debian and Ubuntu.</source>
      <extracomment>sam_recon_plugin/setup/base_python.py</extracomment>
      <translation>Wilt u het zelf doen, installeer dan zo'n Python met venv, op Debian en Ubuntu python3-venv.</translation>
    </message>
    <message>
      <source>Demo footprints</source>
      <extracomment>sam_recon_plugin/setup/demo.py</extracomment>
      <translation>Democontouren</translation>
    </message>
    <message>
      <source>QGIS cannot open {layer}. Delete that file, and try again.</source>
      <extracomment>sam_recon_plugin/setup/demo.py</extracomment>
      <translation>QGIS kan {layer} niet openen. Verwijder dat bestand en probeer het opnieuw.</translation>
    </message>
    <message>
      <source>Demo orthophoto</source>
      <extracomment>sam_recon_plugin/setup/demo.py</extracomment>
      <translation>Orthofoto van de demo</translation>
    </message>
    <message>
      <source>Copied: versions, paths and the last log, without passwords. Paste it into your question.</source>
      <extracomment>sam_recon_plugin/setup/diagnostics.py</extracomment>
      <translation>Gekopieerd: versies, paden en het laatste log, zonder wachtwoorden. Plak het in uw vraag.</translation>
    </message>
    <message>
      <source>Set up the SAM Recon engine</source>
      <extracomment>sam_recon_plugin/setup/dialog.py</extracomment>
      <translation>De rekenkern van SAM Recon installeren</translation>
    </message>
    <message>
      <source>The engine makes the models. It runs apart from QGIS, in a Python environment of its own, and changes nothing in QGIS. Installing it downloads its libraries and takes about 1.5 GB in {folder}.</source>
      <extracomment>sam_recon_plugin/setup/dialog.py</extracomment>
      <translation>De rekenkern maakt de modellen. Hij draait los van QGIS, in een eigen Python-omgeving, en verandert niets aan QGIS. De installatie downloadt zijn bibliotheken en neemt ongeveer 1,5 GB in beslag in {folder}.</translation>
    </message>
    <message>
      <source>Also install Segment Anything (SAM): optional, about 1.5 GB more</source>
      <extracomment>sam_recon_plugin/setup/dialog.py</extracomment>
      <translation>Ook Segment Anything (SAM) installeren: optioneel, ongeveer 1,5 GB extra</translation>
    </message>
    <message>
      <source>Adds PyTorch, and downloads the SAM 2 checkpoint from its publisher.</source>
      <extracomment>sam_recon_plugin/setup/dialog.py</extracomment>
      <translation>Voegt PyTorch toe, en downloadt het checkpoint van SAM 2 bij de uitgever.</translation>
    </message>
    <message>
      <source>Run SAM on an NVIDIA graphics card: 5 GB more</source>
      <extracomment>sam_recon_plugin/setup/dialog.py</extracomment>
      <translation>SAM op een grafische kaart van NVIDIA uitvoeren: 5 GB extra</translation>
    </message>
    <message>
      <source>Fetch Python {version} and install</source>
      <extracomment>sam_recon_plugin/setup/dialog.py</extracomment>
      <translation>Python {version} ophalen en installeren</translation>
    </message>
    <message>
      <source>SAM Recon can fetch a Python for itself. It downloads the program uv and a Python from their publisher, Astral, into the engine's data folder. Nothing else on this computer changes.</source>
      <extracomment>sam_recon_plugin/setup/dialog.py</extracomment>
      <translation>SAM Recon kan zelf een Python ophalen. Het downloadt het programma uv en een Python van hun uitgever, Astral, naar de gegevensmap van de rekenkern. Verder verandert er niets op deze computer.</translation>
    </message>
    <message>
      <source>Copy diagnostics</source>
      <extracomment>sam_recon_plugin/setup/dialog.py</extracomment>
      <translation>Diagnose kopiëren</translation>
    </message>
    <message>
      <source>Install</source>
      <extracomment>sam_recon_plugin/setup/dialog.py</extracomment>
      <translation>Installeren</translation>
    </message>
    <message>
      <source>Test the engine</source>
      <extracomment>sam_recon_plugin/setup/dialog.py</extracomment>
      <translation>Rekenkern testen</translation>
    </message>
    <message>
      <source>Installing the SAM Recon engine</source>
      <extracomment>sam_recon_plugin/setup/dialog.py</extracomment>
      <translation>De rekenkern van SAM Recon wordt geïnstalleerd</translation>
    </message>
    <message>
      <source>Testing the engine</source>
      <extracomment>sam_recon_plugin/setup/dialog.py</extracomment>
      <translation>De rekenkern wordt getest</translation>
    </message>
    <message>
      <source>The engine passed its test.</source>
      <extracomment>sam_recon_plugin/setup/dialog.py</extracomment>
      <translation>De rekenkern heeft de test doorstaan.</translation>
    </message>
    <message>
      <source>The engine is installed, and passed its test.</source>
      <extracomment>sam_recon_plugin/setup/dialog.py</extracomment>
      <translation>De rekenkern is geïnstalleerd en heeft de test doorstaan.</translation>
    </message>
    <message>
      <source>Install again</source>
      <extracomment>sam_recon_plugin/setup/dialog.py</extracomment>
      <translation>Opnieuw installeren</translation>
    </message>
    <message>
      <source>Checking the engine…</source>
      <extracomment>sam_recon_plugin/setup/engine_check.py</extracomment>
      <translation>De rekenkern wordt gecontroleerd…</translation>
    </message>
    <message>
      <source>The engine is ready: version {version} in {python}.</source>
      <extracomment>sam_recon_plugin/setup/engine_check.py</extracomment>
      <translation>De rekenkern is gereed: versie {version} in {python}.</translation>
    </message>
    <message>
      <source>it is not a Python</source>
      <extracomment>sam_recon_plugin/setup/engine_check.py</extracomment>
      <translation>het is geen Python</translation>
    </message>
    <message>
      <source>Set up the engine…</source>
      <extracomment>sam_recon_plugin/setup/first_run.py</extracomment>
      <translation>Rekenkern installeren…</translation>
    </message>
    <message>
      <source>Options…</source>
      <extracomment>sam_recon_plugin/setup/first_run.py</extracomment>
      <translation>Opties…</translation>
    </message>
    <message>
      <source>Open demo</source>
      <extracomment>sam_recon_plugin/setup/first_run.py</extracomment>
      <translation>Demo openen</translation>
    </message>
    <message>
      <source>Model: stage by stage…</source>
      <extracomment>sam_recon_plugin/setup/first_run.py</extracomment>
      <translation>Model: stap voor stap…</translation>
    </message>
    <message>
      <source>Model: from delivery to models…</source>
      <extracomment>sam_recon_plugin/setup/first_run.py</extracomment>
      <translation>Model: van levering tot modellen…</translation>
    </message>
    <message>
      <source>Making the demo survey</source>
      <extracomment>sam_recon_plugin/setup/first_run.py</extracomment>
      <translation>De demo-opname wordt gemaakt</translation>
    </message>
    <message>
      <source>Looking for Python</source>
      <extracomment>sam_recon_plugin/setup/installation.py</extracomment>
      <translation>Python wordt gezocht</translation>
    </message>
    <message>
      <source>Making the environment</source>
      <extracomment>sam_recon_plugin/setup/installation.py</extracomment>
      <translation>De omgeving wordt gemaakt</translation>
    </message>
    <message>
      <source>The environment could not be made.</source>
      <extracomment>sam_recon_plugin/setup/installation.py</extracomment>
      <translation>De omgeving kon niet worden gemaakt.</translation>
    </message>
    <message>
      <source>Fetching Python</source>
      <extracomment>sam_recon_plugin/setup/installation.py</extracomment>
      <translation>Python ophalen</translation>
    </message>
    <message>
      <source>There is no Python to fetch for this system.</source>
      <extracomment>sam_recon_plugin/setup/installation.py</extracomment>
      <translation>Voor dit systeem is er geen Python om op te halen.</translation>
    </message>
    <message>
      <source>Python could not be fetched. Check the network, the proxy and the free disk space.</source>
      <extracomment>sam_recon_plugin/setup/installation.py</extracomment>
      <translation>Python kon niet worden opgehaald. Controleer het netwerk, de proxy en de vrije schijfruimte.</translation>
    </message>
    <message>
      <source>Downloading and installing</source>
      <extracomment>sam_recon_plugin/setup/installation.py</extracomment>
      <translation>Downloaden en installeren</translation>
    </message>
    <message>
      <source>The engine could not be installed. Check the network, the proxy under Settings &gt; Options &gt; Network and the free disk space, and try again.</source>
      <extracomment>sam_recon_plugin/setup/installation.py</extracomment>
      <translation>De rekenkern kon niet worden geïnstalleerd. Controleer het netwerk, de proxy onder Extra &gt; Opties &gt; Netwerk en de vrije schijfruimte, en probeer het opnieuw.</translation>
    </message>
    <message>
      <source>The CPU build of PyTorch could not be removed.</source>
      <extracomment>sam_recon_plugin/setup/installation.py</extracomment>
      <translation>De CPU-versie van PyTorch kon niet worden verwijderd.</translation>
    </message>
    <message>
      <source>The CPU build of PyTorch cannot be reached. Taking the larger one from PyPI.</source>
      <extracomment>sam_recon_plugin/setup/installation.py</extracomment>
      <translation>De CPU-versie van PyTorch is niet bereikbaar. De grotere van PyPI wordt genomen.</translation>
    </message>
    <message>
      <source>Downloading the SAM checkpoint</source>
      <extracomment>sam_recon_plugin/setup/installation.py</extracomment>
      <translation>Het SAM-checkpoint wordt gedownload</translation>
    </message>
    <message>
      <source>The engine works, but SAM has no checkpoint yet. Try again, or choose one in the options.</source>
      <extracomment>sam_recon_plugin/setup/installation.py</extracomment>
      <translation>De rekenkern werkt, maar SAM heeft nog geen checkpoint. Probeer het opnieuw, of kies er een in de opties.</translation>
    </message>
    <message>
      <source>Another QGIS window is installing the engine. Wait until it has finished.</source>
      <extracomment>sam_recon_plugin/setup/installation.py</extracomment>
      <translation>Een ander QGIS-venster installeert de rekenkern. Wacht tot dat klaar is.</translation>
    </message>
    <message>
      <source>The folder {folder} cannot be written to.</source>
      <extracomment>sam_recon_plugin/setup/installation.py</extracomment>
      <translation>In de map {folder} kan niet worden geschreven.</translation>
    </message>
    <message>
      <source>This Mac has an Intel processor. The engine's libraries exist for Apple silicon only.</source>
      <extracomment>sam_recon_plugin/setup/machine.py</extracomment>
      <translation>Deze Mac heeft een Intel-processor. De bibliotheken van de rekenkern bestaan alleen voor Apple silicon.</translation>
    </message>
    <message>
      <source>This Mac runs macOS {found}. The engine's libraries need macOS {wanted} or newer.</source>
      <extracomment>sam_recon_plugin/setup/machine.py</extracomment>
      <translation>Deze Mac draait macOS {found}. De bibliotheken van de rekenkern hebben macOS {wanted} of nieuwer nodig.</translation>
    </message>
    <message>
      <source>This computer's processor is {found}. On Linux the engine's libraries exist for x86-64 only.</source>
      <extracomment>sam_recon_plugin/setup/machine.py</extracomment>
      <translation>De processor van deze computer is {found}. Op Linux bestaan de bibliotheken van de rekenkern alleen voor x86-64.</translation>
    </message>
    <message>
      <source>This Linux has glibc {found}. The engine's libraries need {wanted} or newer.</source>
      <extracomment>sam_recon_plugin/setup/machine.py</extracomment>
      <translation>Deze Linux heeft glibc {found}. De bibliotheken van de rekenkern hebben {wanted} of nieuwer nodig.</translation>
    </message>
    <message>
      <source>A Python that has the engine installed, or the folder of its environment.</source>
      <extracomment>sam_recon_plugin/setup/options_page.py</extracomment>
      <translation>Een Python waarin de rekenkern is geïnstalleerd, of de map van die omgeving.</translation>
    </message>
    <message>
      <source>Checkpoints</source>
      <extracomment>sam_recon_plugin/setup/options_page.py</extracomment>
      <translation>Checkpoints</translation>
    </message>
    <message>
      <source>Automatic</source>
      <extracomment>sam_recon_plugin/setup/options_page.py</extracomment>
      <translation>Automatisch</translation>
    </message>
    <message>
      <source>Python of the engine</source>
      <extracomment>sam_recon_plugin/setup/options_page.py</extracomment>
      <translation>Python van de rekenkern</translation>
    </message>
    <message>
      <source>SAM checkpoint</source>
      <extracomment>sam_recon_plugin/setup/options_page.py</extracomment>
      <translation>SAM-checkpoint</translation>
    </message>
    <message>
      <source>Workers</source>
      <extracomment>sam_recon_plugin/setup/options_page.py</extracomment>
      <translation>Werkprocessen</translation>
    </message>
    <message>
      <source>A run uses this checkpoint and these workers unless it is given its own.</source>
      <extracomment>sam_recon_plugin/setup/options_page.py</extracomment>
      <translation>Een berekening gebruikt dit checkpoint en dit aantal werkprocessen, tenzij u daar iets anders opgeeft.</translation>
    </message>
    <message>
      <source>{url} arrived damaged, or a proxy answered in its place. Try again.</source>
      <extracomment>sam_recon_plugin/setup/uv.py</extracomment>
      <translation>{url} kwam beschadigd aan, of een proxy antwoordde in plaats daarvan. Probeer het opnieuw.</translation>
    </message>
    <message>
      <source>{url} could not be downloaded. Check the network, and the proxy under Settings &gt; Options.</source>
      <extracomment>sam_recon_plugin/setup/uv.py</extracomment>
      <translation>{url} kon niet worden gedownload. Controleer het netwerk, en de proxy onder Extra &gt; Opties.</translation>
    </message>
    <message>
      <source>This QGIS was built without 3D views.</source>
      <extracomment>sam_recon_plugin/view3d.py</extracomment>
      <translation>Deze QGIS is gebouwd zonder 3D-weergaven.</translation>
    </message>
    <message>
      <source>A 3D view needs a projected CRS. Set the project's CRS to {crs}.</source>
      <extracomment>sam_recon_plugin/view3d.py</extracomment>
      <translation>Een 3D-weergave heeft een geprojecteerd CRS nodig. Stel het CRS van het project in op {crs}.</translation>
    </message>
    <message>
      <source>QGIS did not open a 3D view.</source>
      <extracomment>sam_recon_plugin/view3d.py</extracomment>
      <translation>QGIS heeft geen 3D-weergave geopend.</translation>
    </message>
    <message>
      <source>The results have no footprint of this building.</source>
      <extracomment>sam_recon_plugin/viewing.py</extracomment>
      <translation>De resultaten bevatten geen contour van dit pand.</translation>
    </message>
    <message>
      <source>This building has no model yet.</source>
      <extracomment>sam_recon_plugin/viewing.py</extracomment>
      <translation>Dit pand heeft nog geen model.</translation>
    </message>
    <message>
      <source>This building has no polygon model yet. Run it again.</source>
      <extracomment>sam_recon_plugin/viewing.py</extracomment>
      <translation>Dit pand heeft nog geen vlakkenmodel. Voer het opnieuw uit.</translation>
    </message>
    <message>
      <source>This building has no dense cloud.</source>
      <extracomment>sam_recon_plugin/viewing.py</extracomment>
      <translation>Dit pand heeft geen dichte puntenwolk.</translation>
    </message>
    <message>
      <source>This building has no report yet.</source>
      <extracomment>sam_recon_plugin/viewing.py</extracomment>
      <translation>Dit pand heeft nog geen rapport.</translation>
    </message>
    <message>
      <source>No program on this computer opens {path}.</source>
      <extracomment>sam_recon_plugin/viewing.py</extracomment>
      <translation>Geen programma op deze computer kan {path} openen.</translation>
    </message>
    <message>
      <source>The 3D view has level ground.</source>
      <extracomment>sam_recon_plugin/viewing.py</extracomment>
      <translation>De 3D-weergave heeft een vlak maaiveld.</translation>
    </message>
    <message>
      <source>The models have no texture here, because the project folder is read-only.</source>
      <extracomment>sam_recon_plugin/viewing.py</extracomment>
      <translation>De modellen hebben hier geen textuur, omdat de projectmap alleen-lezen is.</translation>
    </message>
    <message>
      <source>Import survey</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Opname importeren</translation>
    </message>
    <message>
      <source>Reads a delivery's orientation, finds its photos, and writes a survey GeoPackage with the cameras and each photo's outline on the ground. Do this once per delivery. The photos stay where they are.</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Leest de oriëntering van een levering, zoekt de foto's erbij en schrijft een GeoPackage met de camera's en de contour van elke foto op de grond. Doe dit één keer per levering. De foto's blijven waar ze staan.</translation>
    </message>
    <message>
      <source>Survey</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Opname</translation>
    </message>
    <message>
      <source>Photo footprints</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Fotocontouren</translation>
    </message>
    <message>
      <source>Usable photos</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Bruikbare foto's</translation>
    </message>
    <message>
      <source>Orientation</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Oriëntering</translation>
    </message>
    <message>
      <source>The poses of the photos, or the folder that holds them: a .opt file, a table of omega, phi and kappa, or an export of Pix4D, Metashape, OpenSfM, OpenDroneMap, STAC, BlocksExchange or COLMAP.</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>De posities en standen van de foto's, of de map waarin die staan: een .opt-bestand, een tabel met omega, phi en kappa, of een export van Pix4D, Metashape, OpenSfM, OpenDroneMap, STAC, BlocksExchange of COLMAP.</translation>
    </message>
    <message>
      <source>Photo folder</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Fotomap</translation>
    </message>
    <message>
      <source>The photos. Sub-folders are searched too.</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>De foto's. Submappen worden ook doorzocht.</translation>
    </message>
    <message>
      <source>The GeoPackage to write. Not needed with a PostGIS connection.</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Het GeoPackage dat wordt geschreven. Niet nodig bij een PostGIS-verbinding.</translation>
    </message>
    <message>
      <source>CRS of the orientation</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>CRS van de oriëntering</translation>
    </message>
    <message>
      <source>A projected CRS in metres, such as EPSG:28992. Needed unless the orientation states its own. If that is another, the poses are converted to this one.</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Een geprojecteerd CRS in meters, zoals EPSG:28992. Nodig, tenzij de oriëntering zelf een CRS noemt. Is dat een ander, dan wordt de oriëntering naar dit CRS omgerekend.</translation>
    </message>
    <message>
      <source>Flight plan</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Vluchtplan</translation>
    </message>
    <message>
      <source>The outline of each photo on the ground, with a field that holds the photo's name. Without it the outlines are computed from the cameras.</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>De contour van elke foto op de grond, met een veld dat de naam van de foto bevat. Zonder vluchtplan worden de contouren uit de camera's berekend.</translation>
    </message>
    <message>
      <source>Added to every height in the orientation, such as to go from the ellipsoid to sea level.</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Wordt opgeteld bij elke hoogte in de oriëntering, bijvoorbeeld om van de ellipsoïde naar zeeniveau te gaan.</translation>
    </message>
    <message>
      <source>PostGIS connection</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>PostGIS-verbinding</translation>
    </message>
    <message>
      <source>In QGIS, a saved connection. On the command line, "host=HOST dbname=NAME user=USER" or service=NAME, with the password in PGPASSWORD or .pgpass.</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>In QGIS een opgeslagen verbinding. Op de opdrachtregel "host=HOST dbname=NAAM user=GEBRUIKER" of service=NAAM, met het wachtwoord in PGPASSWORD of .pgpass.</translation>
    </message>
    <message>
      <source>Schema</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Schema</translation>
    </message>
    <message>
      <source>Where the tables go. It is made if it does not exist.</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Waar de tabellen komen. Het wordt aangemaakt als het niet bestaat.</translation>
    </message>
    <message>
      <source>Camera file</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Camerabestand</translation>
    </message>
    <message>
      <source>The calibration, for an orientation that has none: a camera table, a camera file of IGN, OpenSfM or Metashape, or a folder of these.</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>De kalibratie, voor een oriëntering die er geen heeft: een cameratabel, een camerabestand van IGN, OpenSfM of Metashape, of een map daarmee.</translation>
    </message>
    <message>
      <source>Focal length</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Brandpuntsafstand</translation>
    </message>
    <message>
      <source>With the pixel size, it stands in for a camera file.</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Vervangt samen met de pixelgrootte een camerabestand.</translation>
    </message>
    <message>
      <source>Pixel size</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Pixelgrootte</translation>
    </message>
    <message>
      <source>The width of a pixel on the sensor.</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>De breedte van een pixel op de sensor.</translation>
    </message>
    <message>
      <source>Principal point X</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Hoofdpunt X</translation>
    </message>
    <message>
      <source>To the right of the image centre.</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Rechts van het beeldmidden.</translation>
    </message>
    <message>
      <source>Principal point Y</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Hoofdpunt Y</translation>
    </message>
    <message>
      <source>Above the image centre.</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Boven het beeldmidden.</translation>
    </message>
    <message>
      <source>Angle unit</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Hoekeenheid</translation>
    </message>
    <message>
      <source>The unit of omega, phi and kappa, for a table that does not name it.</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>De eenheid van omega, phi en kappa, voor een tabel die deze niet noemt.</translation>
    </message>
    <message>
      <source>Columns</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>Kolommen</translation>
    </message>
    <message>
      <source>The header of a table that has none, such as: image x y z omega phi kappa camera</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>De kopregel voor een tabel die er geen heeft, zoals: image x y z omega phi kappa camera</translation>
    </message>
    <message>
      <source>auto</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>automatisch</translation>
    </message>
    <message>
      <source>degrees</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>graden</translation>
    </message>
    <message>
      <source>gon</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>gon</translation>
    </message>
    <message>
      <source>radians</source>
      <extracomment>the algorithm import-survey</extracomment>
      <translation>radialen</translation>
    </message>
    <message>
      <source>Makes a layer of each photo's outline on the ground, with its file, camera position, viewing direction and pixel size. Use it to see what a survey covers.</source>
      <extracomment>the algorithm photo-footprints</extracomment>
      <translation>Maakt een laag met de contour van elke foto op de grond, met bestand, camerapositie, kijkrichting en pixelgrootte. Zo ziet u wat een opname dekt.</translation>
    </message>
    <message>
      <source>A GeoPackage written by Import survey.</source>
      <extracomment>the algorithm photo-footprints</extracomment>
      <translation>Een GeoPackage dat met Opname importeren is gemaakt.</translation>
    </message>
    <message>
      <source>A feature per photo.</source>
      <extracomment>the algorithm photo-footprints</extracomment>
      <translation>Eén object per foto.</translation>
    </message>
    <message>
      <source>Area of interest</source>
      <extracomment>the algorithm photo-footprints</extracomment>
      <translation>Interessegebied</translation>
    </message>
    <message>
      <source>Take the photos whose outline overlaps these polygons.</source>
      <extracomment>the algorithm photo-footprints</extracomment>
      <translation>Neem de foto's waarvan de contour deze polygonen overlapt.</translation>
    </message>
    <message>
      <source>Extent of interest</source>
      <extracomment>the algorithm photo-footprints</extracomment>
      <translation>Interessebereik</translation>
    </message>
    <message>
      <source>A rectangle that serves as the area of interest. With both, the area is cut to it.</source>
      <extracomment>the algorithm photo-footprints</extracomment>
      <translation>Een rechthoek die als interessegebied dient. Geeft u beide op, dan wordt het gebied hierop afgesneden.</translation>
    </message>
    <message>
      <source>Generate demo survey</source>
      <extracomment>the algorithm generate-demo</extracomment>
      <translation>Demo-opname genereren</translation>
    </message>
    <message>
      <source>Renders a small oblique survey of a made-up street, with its orientation, footprints and orthophoto, to try the other algorithms on.</source>
      <extracomment>the algorithm generate-demo</extracomment>
      <translation>Rendert een kleine oblieke opname van een verzonnen straat, met oriëntering, pandcontouren en orthofoto, om de andere algoritmen op te proberen.</translation>
    </message>
    <message>
      <source>Demo folder</source>
      <extracomment>the algorithm generate-demo</extracomment>
      <translation>Demomap</translation>
    </message>
    <message>
      <source>Footprints</source>
      <extracomment>the algorithm generate-demo</extracomment>
      <translation>Pandcontouren</translation>
    </message>
    <message>
      <source>Where the photos, orientation and footprints go.</source>
      <extracomment>the algorithm generate-demo</extracomment>
      <translation>Waar de foto's, de oriëntering en de pandcontouren komen.</translation>
    </message>
    <message>
      <source>Orient photos</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>Foto's oriënteren</translation>
    </message>
    <message>
      <source>Makes a survey of drone or phone photos that have no orientation, by structure from motion. Control points or GPS put it on the map. With neither it is levelled, and has no scale.</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>Maakt met structure from motion een opname van drone- of telefoonfoto's zonder oriëntering. Paspunten of gps zetten haar op de kaart. Zonder beide wordt ze waterpas gezet en heeft ze geen schaal.</translation>
    </message>
    <message>
      <source>Residuals</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>Residuen</translation>
    </message>
    <message>
      <source>Tie points</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>Verbindingspunten</translation>
    </message>
    <message>
      <source>Number of tie points</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>Aantal verbindingspunten</translation>
    </message>
    <message>
      <source>Placed by</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>Geplaatst met</translation>
    </message>
    <message>
      <source>Control points</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>Paspunten</translation>
    </message>
    <message>
      <source>A gcp_list.txt as OpenDroneMap reads it. Without it the photos' GPS positions place the survey.</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>Een gcp_list.txt zoals OpenDroneMap die leest. Zonder dit bestand plaatsen de gps-posities van de foto's de opname.</translation>
    </message>
    <message>
      <source>CRS of the survey</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>CRS van de opname</translation>
    </message>
    <message>
      <source>A projected CRS in metres. By default that of the control points, or the UTM zone.</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>Een geprojecteerd CRS in meters. Standaard dat van de paspunten, of de UTM-zone.</translation>
    </message>
    <message>
      <source>The LAZ file to write.</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>Het LAZ-bestand dat wordt geschreven.</translation>
    </message>
    <message>
      <source>Use GPS</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>Gps gebruiken</translation>
    </message>
    <message>
      <source>Turn it off if the positions in the photos are wrong.</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>Zet dit uit als de posities in de foto's niet kloppen.</translation>
    </message>
    <message>
      <source>Photos to match</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>Te matchen foto's</translation>
    </message>
    <message>
      <source>nearby: neighbours by GPS and in time, and photos that look alike. all: every two, which is slow.</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>nearby: buren volgens gps en tijd, en foto's die op elkaar lijken. all: elk tweetal, wat traag is.</translation>
    </message>
    <message>
      <source>nearby</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>nabije</translation>
    </message>
    <message>
      <source>all</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>alle</translation>
    </message>
    <message>
      <source>Photo size for tie points</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>Fotogrootte voor verbindingspunten</translation>
    </message>
    <message>
      <source>Photos with a longer side than this are scaled down.</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>Foto's met een langere zijde dan deze worden verkleind.</translation>
    </message>
    <message>
      <source>Most features per photo</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>Maximaal aantal kenmerken per foto</translation>
    </message>
    <message>
      <source>More give more tie points, slowly.</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>Meer kenmerken geven meer verbindingspunten, maar kosten tijd.</translation>
    </message>
    <message>
      <source>Photos worked on at once. 0 takes one per core. Results do not depend on it.</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>Foto's die tegelijk worden verwerkt. 0 neemt er één per kern. De resultaten hangen er niet van af.</translation>
    </message>
    <message>
      <source>The schema that holds the survey.</source>
      <extracomment>the algorithm orient-photos</extracomment>
      <translation>Het schema waarin de opname staat.</translation>
    </message>
    <message>
      <source>Export tie points</source>
      <extracomment>the algorithm tie-points</extracomment>
      <translation>Verbindingspunten exporteren</translation>
    </message>
    <message>
      <source>Writes a survey's tie points as a coloured cloud. If it has none, they are triangulated and kept in it.</source>
      <extracomment>the algorithm tie-points</extracomment>
      <translation>Schrijft de verbindingspunten van een opname als gekleurde puntenwolk. Heeft ze die niet, dan worden ze getrianguleerd en erin bewaard.</translation>
    </message>
    <message>
      <source>A GeoPackage written by Import survey. Leave it empty for a survey in PostGIS.</source>
      <extracomment>the algorithm tie-points</extracomment>
      <translation>Een GeoPackage dat met Opname importeren is gemaakt. Laat dit leeg voor een opname in PostGIS.</translation>
    </message>
    <message>
      <source>Triangulate again</source>
      <extracomment>the algorithm tie-points</extracomment>
      <translation>Opnieuw trianguleren</translation>
    </message>
    <message>
      <source>Replace the tie points that the survey holds.</source>
      <extracomment>the algorithm tie-points</extracomment>
      <translation>Vervang de verbindingspunten die de opname bevat.</translation>
    </message>
    <message>
      <source>Makes a dense cloud, a closed mesh, a polygon model and a proxy of each building, by running every stage in order. Each building ends as ok, fallback (a proxy only) or failed, with the reason.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Maakt van elk pand een dichte puntenwolk, een gesloten mesh, een vlakkenmodel en een proxy, door alle stappen op volgorde uit te voeren. Elk pand eindigt als ok, fallback (alleen een proxy) of failed, met de reden.</translation>
    </message>
    <message>
      <source>Project folder</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Projectmap</translation>
    </message>
    <message>
      <source>Buildings that failed</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Mislukte panden</translation>
    </message>
    <message>
      <source>Buildings with a mesh</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Panden met een mesh</translation>
    </message>
    <message>
      <source>Meshes to review</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Na te kijken meshes</translation>
    </message>
    <message>
      <source>Buildings with a proxy only</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Panden met alleen een proxy</translation>
    </message>
    <message>
      <source>Footprints, in any CRS. On the command line, postgis:TABLE is a table in PostGIS.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Pandcontouren, in een willekeurig CRS. Op de opdrachtregel is postgis:TABEL een tabel in PostGIS.</translation>
    </message>
    <message>
      <source>Where the results go. An existing project is added to, and finished work is not repeated.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Waar de resultaten komen. Een bestaand project wordt aangevuld, en voltooid werk wordt niet herhaald.</translation>
    </message>
    <message>
      <source>Id field</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Id-veld</translation>
    </message>
    <message>
      <source>The field that names each building. By default it is guessed, BAG's spellings first.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Het veld dat elk pand benoemt. Standaard wordt het geraden, met voorrang voor de veldnamen van de BAG.</translation>
    </message>
    <message>
      <source>Work on the buildings that overlap these polygons. Each is taken whole.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Verwerk de panden die deze polygonen overlappen. Elk pand wordt in zijn geheel genomen.</translation>
    </message>
    <message>
      <source>Building ids</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Pand-id's</translation>
    </message>
    <message>
      <source>Work on these buildings only.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Verwerk alleen deze panden.</translation>
    </message>
    <message>
      <source>Ground height field</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Veld met maaiveldhoogte</translation>
    </message>
    <message>
      <source>Height of the ground, in metres above the survey's datum. Without it or a terrain model, the ground is found from the photos.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Hoogte van het maaiveld, in meters boven het referentievlak van de opname. Zonder dit veld of een terreinmodel wordt het maaiveld uit de foto's bepaald.</translation>
    </message>
    <message>
      <source>Roof height field</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Veld met dakhoogte</translation>
    </message>
    <message>
      <source>Height of the top of the roof, in metres above the survey's datum, not above the ground. Without it the roof is found from the photos.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Hoogte van het hoogste punt van het dak, in meters boven het referentievlak van de opname, niet boven het maaiveld. Zonder dit veld wordt het dak uit de foto's bepaald.</translation>
    </message>
    <message>
      <source>Terrain model</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Terreinmodel</translation>
    </message>
    <message>
      <source>Ground heights in metres above the survey's datum, for buildings that have no ground height.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Maaiveldhoogtes in meters boven het referentievlak van de opname, voor panden zonder maaiveldhoogte.</translation>
    </message>
    <message>
      <source>Detached buildings only</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Alleen vrijstaande panden</translation>
    </message>
    <message>
      <source>Take the buildings that touch no other in the layer.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Neem de panden die geen ander pand in de laag raken.</translation>
    </message>
    <message>
      <source>Taller than</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Hoger dan</translation>
    </message>
    <message>
      <source>Take the buildings whose roof is more than this above their ground. Both heights must be given, as in 3DBAG.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Neem de panden waarvan het dak meer dan dit boven hun maaiveld ligt. Beide hoogtes moeten gegeven zijn, zoals in de 3DBAG.</translation>
    </message>
    <message>
      <source>Larger than</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Groter dan</translation>
    </message>
    <message>
      <source>Take the buildings whose footprint is larger than this.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Neem de panden waarvan het grondvlak groter is dan dit.</translation>
    </message>
    <message>
      <source>Include demolished and unbuilt buildings</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Ook gesloopte en niet-gebouwde panden</translation>
    </message>
    <message>
      <source>Also take the buildings that the register lists as not standing. The photos may be of another date.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Neem ook de panden die er volgens de registratie niet staan. De foto's kunnen van een andere datum zijn.</translation>
    </message>
    <message>
      <source>Masks of one object</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Maskers van één object</translation>
    </message>
    <message>
      <source>In place of footprints: for two photos or more, a picture of the same name that is black beside the object.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>In plaats van contouren: voor twee of meer foto's een afbeelding met dezelfde naam, die naast het object zwart is.</translation>
    </message>
    <message>
      <source>Photo folder of a PostGIS survey</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Fotomap van een opname in PostGIS</translation>
    </message>
    <message>
      <source>Needed if Import survey did not make the tables, or if the photos are elsewhere on this computer.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Nodig als de tabellen niet met Opname importeren zijn gemaakt, of als de foto's op deze computer ergens anders staan.</translation>
    </message>
    <message>
      <source>CRS of a PostGIS survey</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>CRS van een opname in PostGIS</translation>
    </message>
    <message>
      <source>Needed if Import survey did not make the tables, and the flight plans lack the orientation's SRID.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Nodig als de tabellen niet met Opname importeren zijn gemaakt en de vluchtplannen niet de SRID van de oriëntering hebben.</translation>
    </message>
    <message>
      <source>Write links to your own tables</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Koppelingen naar uw eigen tabellen schrijven</translation>
    </message>
    <message>
      <source>Fill bag_in_image although Import survey did not make it. Otherwise such a database is only read.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Vul bag_in_image, ook al is die niet met Opname importeren gemaakt. Anders wordt zo'n database alleen gelezen.</translation>
    </message>
    <message>
      <source>Neighbouring footprints</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Contouren van de buren</translation>
    </message>
    <message>
      <source>The footprints that tell a building from its neighbours. By default the whole layer of the buildings, selected or not. Give it if that layer is an extract.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>De contouren die een pand van zijn buren onderscheiden. Standaard de hele laag van de panden, geselecteerd of niet. Geef ze op als die laag een uitsnede is.</translation>
    </message>
    <message>
      <source>Quality</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Kwaliteit</translation>
    </message>
    <message>
      <source>fast suits a whole area, and best a few buildings that matter. Settings that you give yourself win.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>fast past bij een heel gebied, best bij enkele belangrijke panden. Instellingen die u zelf opgeeft, gaan voor.</translation>
    </message>
    <message>
      <source>Use SAM</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>SAM gebruiken</translation>
    </message>
    <message>
      <source>Segment Anything marks the building in eight photos, which keeps trees off its mesh and its texture.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Segment Anything markeert het pand in acht foto's, wat bomen uit de mesh en de textuur houdt.</translation>
    </message>
    <message>
      <source>fast</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>snel</translation>
    </message>
    <message>
      <source>balanced</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>gebalanceerd</translation>
    </message>
    <message>
      <source>best</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>beste</translation>
    </message>
    <message>
      <source>Most photos per building</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Maximaal aantal foto's per pand</translation>
    </message>
    <message>
      <source>More photos fill more gaps, and take longer in proportion.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Meer foto's vullen meer gaten en kosten evenredig meer tijd.</translation>
    </message>
    <message>
      <source>Largest crop</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Grootste uitsnede</translation>
    </message>
    <message>
      <source>Crops with a longer side than this are scaled down.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Uitsneden met een langere zijde dan dit worden verkleind.</translation>
    </message>
    <message>
      <source>Surroundings in a crop</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Omgeving in een uitsnede</translation>
    </message>
    <message>
      <source>How far beyond its footprint a building is followed: extensions, balconies, a footprint that is off.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Hoe ver buiten zijn contour een pand wordt gevolgd: aanbouwen, balkons, een contour die verschoven ligt.</translation>
    </message>
    <message>
      <source>Most features per crop</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Maximaal aantal kenmerken per uitsnede</translation>
    </message>
    <message>
      <source>SIFT features kept in a crop.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>SIFT-kenmerken die in een uitsnede worden bewaard.</translation>
    </message>
    <message>
      <source>Orientation tolerance</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Tolerantie van de oriëntering</translation>
    </message>
    <message>
      <source>How far a match may lie from where the delivered orientation expects it. With refinement it widens by itself, up to 16 times, where the photos show that it is too tight.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Hoe ver een match mag liggen van waar de geleverde oriëntatie hem verwacht. Met verfijning wordt dit vanzelf tot 16 keer ruimer, als de foto's tonen dat het te krap is.</translation>
    </message>
    <message>
      <source>Refine the orientation</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Oriëntering verfijnen</translation>
    </message>
    <message>
      <source>Adjust the crops' poses to the tie points, under priors that keep the model in place.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Vereffen de oriëntering van de uitsneden op de verbindingspunten, met a-prioriwaarden die het model op zijn plaats houden.</translation>
    </message>
    <message>
      <source>Building masks</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Pandmaskers</translation>
    </message>
    <message>
      <source>geometry: the projected volume. relief: the shape that the tie points suggest. sam: SAM with a box and foreground and background points, the best of its modes. files: your own masks.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>geometry: het geprojecteerde volume. relief: de vorm die uit de verbindingspunten volgt. sam: SAM met een kader en voor- en achtergrondpunten, de beste van zijn modi. files: uw eigen maskers.</translation>
    </message>
    <message>
      <source>Your own masks</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Uw eigen maskers</translation>
    </message>
    <message>
      <source>Holds a folder per building, with a PNG per photo that is black beside the building.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Bevat een map per pand, met per foto een PNG die buiten het pand zwart is.</translation>
    </message>
    <message>
      <source>Foreground points</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Voorgrondpunten</translation>
    </message>
    <message>
      <source>Prompts on the building.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Prompts op het pand.</translation>
    </message>
    <message>
      <source>Background points</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Achtergrondpunten</translation>
    </message>
    <message>
      <source>Prompts around the building.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Prompts rond het pand.</translation>
    </message>
    <message>
      <source>Fixed pixel buffers</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Vaste pixelbuffers</translation>
    </message>
    <message>
      <source>Prompt with the footprint's box and two buffers, instead of with the building's shape.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Gebruik als prompt het kader van de contour met twee buffers, in plaats van de vorm van het pand.</translation>
    </message>
    <message>
      <source>Side buffer</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Zijbuffer</translation>
    </message>
    <message>
      <source>Added on every side of the footprint's box.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Wordt aan elke zijde van het kader van de contour toegevoegd.</translation>
    </message>
    <message>
      <source>Top buffer</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Bovenbuffer</translation>
    </message>
    <message>
      <source>Added above that, for the building's height.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Wordt daarboven toegevoegd, voor de hoogte van het pand.</translation>
    </message>
    <message>
      <source>Guide masks by the geometry</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Maskers sturen met de geometrie</translation>
    </message>
    <message>
      <source>Let the geometry decide where SAM is unsure, as at a party wall.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Laat de geometrie beslissen waar SAM twijfelt, zoals bij een gedeelde muur.</translation>
    </message>
    <message>
      <source>Outline tolerance</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Tolerantie van de omtrek</translation>
    </message>
    <message>
      <source>How far a guided mask may reach beyond the expected outline.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Hoe ver een gestuurd masker buiten de verwachte omtrek mag komen.</translation>
    </message>
    <message>
      <source>Least agreement</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Minimale overeenstemming</translation>
    </message>
    <message>
      <source>A mask with a lower IoU with the geometry is rejected, whatever its score.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Een masker met een lagere IoU met de geometrie wordt verworpen, ongeacht zijn score.</translation>
    </message>
    <message>
      <source>Cell for shared embeddings</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Cel voor gedeelde embeddings</translation>
    </message>
    <message>
      <source>Buildings in one map cell of this size share SAM's embedding of a photo. 0 embeds each on its own.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Panden in één kaartcel van deze grootte delen de SAM-embedding van een foto. Bij 0 krijgt elk pand een eigen embedding.</translation>
    </message>
    <message>
      <source>geometry</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>geometrie</translation>
    </message>
    <message>
      <source>relief</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>reliëf</translation>
    </message>
    <message>
      <source>sam</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>sam</translation>
    </message>
    <message>
      <source>sam-box</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>SAM met een kader</translation>
    </message>
    <message>
      <source>sam-point</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>SAM met een punt</translation>
    </message>
    <message>
      <source>sam-automatic</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>SAM, automatisch</translation>
    </message>
    <message>
      <source>files</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>bestanden</translation>
    </message>
    <message>
      <source>What earns a pixel full effort. none: every pixel gets it. canny: nearness to an edge in the photo. sam-entropy: many of SAM's parts around it. sam-edges: nearness to a part's outline. blend: all three.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Waardoor een pixel de volle aandacht krijgt. none: elke pixel krijgt die. canny: nabijheid van een rand in de foto. sam-entropy: veel SAM-delen eromheen. sam-edges: nabijheid van de omtrek van een deel. blend: alle drie.</translation>
    </message>
    <message>
      <source>Share to keep</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Te behouden aandeel</translation>
    </message>
    <message>
      <source>The most important share of the building's pixels.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Het belangrijkste aandeel van de pixels van het pand.</translation>
    </message>
    <message>
      <source>Importance threshold</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Drempel voor belang</translation>
    </message>
    <message>
      <source>Keep the pixels that are at least this important, instead of a fixed share.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Behoud de pixels die minstens zo belangrijk zijn, in plaats van een vast aandeel.</translation>
    </message>
    <message>
      <source>Edge decay</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Afname vanaf een rand</translation>
    </message>
    <message>
      <source>How fast importance fades away from an edge.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Hoe snel het belang afneemt met de afstand tot een rand.</translation>
    </message>
    <message>
      <source>Entropy window</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Entropievenster</translation>
    </message>
    <message>
      <source>As a share of the crop's longer side.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Als aandeel van de langste zijde van de uitsnede.</translation>
    </message>
    <message>
      <source>Weight edges by entropy</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Randen wegen naar entropie</translation>
    </message>
    <message>
      <source>Multiply sam-edges by the kernel entropy.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Vermenigvuldig sam-edges met de kernelentropie.</translation>
    </message>
    <message>
      <source>Canny thresholds from the image</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Canny-drempels uit het beeld</translation>
    </message>
    <message>
      <source>Set both thresholds from each crop's contrast, instead of the two values given.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Leid beide drempels af uit het contrast van elke uitsnede, in plaats van de twee opgegeven waarden te gebruiken.</translation>
    </message>
    <message>
      <source>Canny low threshold</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Lage Canny-drempel</translation>
    </message>
    <message>
      <source>An edge goes on while it is this strong.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Een rand loopt door zolang hij zo sterk is.</translation>
    </message>
    <message>
      <source>Canny high threshold</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Hoge Canny-drempel</translation>
    </message>
    <message>
      <source>An edge starts where it is this strong.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Een rand begint waar hij zo sterk is.</translation>
    </message>
    <message>
      <source>Weight of canny</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Gewicht van canny</translation>
    </message>
    <message>
      <source>Its part in a blend.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Het aandeel ervan in blend.</translation>
    </message>
    <message>
      <source>Weight of sam-entropy</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Gewicht van sam-entropy</translation>
    </message>
    <message>
      <source>Weight of sam-edges</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Gewicht van sam-edges</translation>
    </message>
    <message>
      <source>Export thresholded images</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Gedrempelde beelden exporteren</translation>
    </message>
    <message>
      <source>Also write each crop with all but the kept pixels in black.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Schrijf ook elke uitsnede weg met alles zwart behalve de behouden pixels.</translation>
    </message>
    <message>
      <source>canny</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>canny</translation>
    </message>
    <message>
      <source>sam-entropy</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>entropie van SAM</translation>
    </message>
    <message>
      <source>sam-edges</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>randen van SAM</translation>
    </message>
    <message>
      <source>blend</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>mengsel</translation>
    </message>
    <message>
      <source>Parts: preset</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Delen: voorinstelling</translation>
    </message>
    <message>
      <source>How SAM splits a building into parts: light suits a CPU, thesis a GPU. Settings that you give yourself win. facades takes one mask for each wall of the footprint instead.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Hoe SAM een pand in delen splitst: light is geschikt voor een CPU, thesis voor een GPU. Instellingen die u zelf opgeeft, gaan voor. facades neemt in plaats daarvan één masker voor elke gevel van de pandcontour.</translation>
    </message>
    <message>
      <source>Parts: points per side</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Delen: punten per zijde</translation>
    </message>
    <message>
      <source>The grid of prompts.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Het raster van prompts.</translation>
    </message>
    <message>
      <source>Parts: point grids</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Delen: puntrasters</translation>
    </message>
    <message>
      <source>Instead of the grid: a JSON list with, for each crop layer, a list of [x, y] between 0 and 1.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>In plaats van het raster: een JSON-lijst met voor elke uitsnedelaag een lijst van [x, y] tussen 0 en 1.</translation>
    </message>
    <message>
      <source>Parts: points per batch</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Delen: punten per batch</translation>
    </message>
    <message>
      <source>Prompts run at once.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Prompts die tegelijk worden verwerkt.</translation>
    </message>
    <message>
      <source>Parts: least score</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Delen: minimale score</translation>
    </message>
    <message>
      <source>As SAM predicts it.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Zoals SAM die voorspelt.</translation>
    </message>
    <message>
      <source>Parts: least stability</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Delen: minimale stabiliteit</translation>
    </message>
    <message>
      <source>Drops parts that change with the cut-off.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Laat delen vallen die met de drempel veranderen.</translation>
    </message>
    <message>
      <source>Parts: stability offset</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Delen: verschuiving voor stabiliteit</translation>
    </message>
    <message>
      <source>How far the cut-off is moved to test that.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Hoe ver de drempel wordt verschoven om dat te testen.</translation>
    </message>
    <message>
      <source>Parts: most overlap</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Delen: maximale overlap</translation>
    </message>
    <message>
      <source>Parts whose boxes overlap more are duplicates.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Delen waarvan de kaders meer overlappen, gelden als dubbel.</translation>
    </message>
    <message>
      <source>Parts: crop layers</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Delen: uitsnedelagen</translation>
    </message>
    <message>
      <source>Each layer looks again at four times as many pieces.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Elke laag kijkt opnieuw, naar vier keer zoveel stukken.</translation>
    </message>
    <message>
      <source>Parts: most overlap between pieces</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Delen: maximale overlap tussen stukken</translation>
    </message>
    <message>
      <source>Parts: overlap of pieces</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Delen: overlap van stukken</translation>
    </message>
    <message>
      <source>As a share of the shorter side.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Als aandeel van de kortste zijde.</translation>
    </message>
    <message>
      <source>Parts: grid thinning</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Delen: uitdunning van het raster</translation>
    </message>
    <message>
      <source>Divides the points per side in each further layer.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Deelt het aantal punten per zijde in elke volgende laag.</translation>
    </message>
    <message>
      <source>Parts: smallest region</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Delen: kleinste gebied</translation>
    </message>
    <message>
      <source>Islands and holes of fewer pixels are removed.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Eilanden en gaten van minder pixels worden verwijderd.</translation>
    </message>
    <message>
      <source>Parts: format</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Delen: indeling</translation>
    </message>
    <message>
      <source>binary_mask writes a picture of the parts. The others add a JSON file with each part's run lengths.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>binary_mask schrijft een afbeelding van de delen. De andere voegen een JSON-bestand toe met de run-lengthcodering van elk deel.</translation>
    </message>
    <message>
      <source>light</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>licht</translation>
    </message>
    <message>
      <source>thesis</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>scriptie</translation>
    </message>
    <message>
      <source>facades</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>gevels</translation>
    </message>
    <message>
      <source>binary_mask</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>binary_mask</translation>
    </message>
    <message>
      <source>uncompressed_rle</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>uncompressed_rle</translation>
    </message>
    <message>
      <source>coco_rle</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>coco_rle</translation>
    </message>
    <message>
      <source>The weights of SAM 2 tiny or small, of SAM ViT-B, L or H, or of MobileSAM, or a folder that holds them. By default what SAM_RECON_CHECKPOINT names.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>De gewichten van SAM 2 tiny of small, van SAM ViT-B, L of H, of van MobileSAM, of een map die ze bevat. Standaard wat SAM_RECON_CHECKPOINT noemt.</translation>
    </message>
    <message>
      <source>SAM device</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Apparaat voor SAM</translation>
    </message>
    <message>
      <source>auto takes a GPU if there is one.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>auto neemt een GPU als die er is.</translation>
    </message>
    <message>
      <source>SAM picture size</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Beeldgrootte voor SAM</translation>
    </message>
    <message>
      <source>The pixels along the side of what it is shown. 1024 takes four times as long as 512. The ViTs take 1024.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Het aantal pixels langs de zijde van wat het te zien krijgt. 1024 duurt vier keer zo lang als 512. De ViT's nemen 1024.</translation>
    </message>
    <message>
      <source>cuda</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>cuda</translation>
    </message>
    <message>
      <source>mps</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>mps</translation>
    </message>
    <message>
      <source>cpu</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>cpu</translation>
    </message>
    <message>
      <source>512</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>512</translation>
    </message>
    <message>
      <source>768</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>768</translation>
    </message>
    <message>
      <source>1024</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>1024</translation>
    </message>
    <message>
      <source>Source photos</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Bronfoto's</translation>
    </message>
    <message>
      <source>Photos that each photo is matched against.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Foto's waarmee elke foto wordt gematcht.</translation>
    </message>
    <message>
      <source>Photos with a depth map</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Foto's met een dieptekaart</translation>
    </message>
    <message>
      <source>The others only serve to match against. 0 gives every photo one.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>De andere dienen alleen om mee te matchen. Bij 0 krijgt elke foto er een.</translation>
    </message>
    <message>
      <source>Sweeps</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Rondes</translation>
    </message>
    <message>
      <source>PatchMatch passes over each level of the pyramid.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Het aantal rondes van PatchMatch op elk niveau van de piramide.</translation>
    </message>
    <message>
      <source>Photos that must agree</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Foto's die moeten overeenstemmen</translation>
    </message>
    <message>
      <source>A point is kept when this many depth maps agree on it.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Een punt blijft behouden als zoveel dieptekaarten het erover eens zijn.</translation>
    </message>
    <message>
      <source>Agreement tolerance</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Tolerantie voor overeenstemming</translation>
    </message>
    <message>
      <source>How far apart agreeing depth maps may lie, in ground pixels.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Hoe ver overeenstemmende dieptekaarten uiteen mogen liggen, in grondpixels.</translation>
    </message>
    <message>
      <source>Triangulation prior</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Triangulatieprior</translation>
    </message>
    <message>
      <source>Span small blank patches from the reliable pixels around them.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Overbrug kleine egale plekken vanuit de betrouwbare pixels eromheen.</translation>
    </message>
    <message>
      <source>Segment prior</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Segmentprior</translation>
    </message>
    <message>
      <source>Give each blank region one plane, shared by the photos that show it.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Geef elk egaal gebied één vlak, gedeeld door de foto's waarop het staat.</translation>
    </message>
    <message>
      <source>Adaptive consistency</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Adaptieve consistentie</translation>
    </message>
    <message>
      <source>Compare depth maps by normal too, and within a distance that suits each pair's baseline.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Vergelijk dieptekaarten ook op normaal, en binnen een afstand die bij de basis van elk paar past.</translation>
    </message>
    <message>
      <source>Cost aggregation</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Kostenaggregatie</translation>
    </message>
    <message>
      <source>Choose among the priors along rows and columns, not pixel by pixel.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Kies tussen de priors langs rijen en kolommen, niet pixel voor pixel.</translation>
    </message>
    <message>
      <source>Export depth maps</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Dieptekaarten exporteren</translation>
    </message>
    <message>
      <source>Also write each photo's depth, normal and confidence map, as TIFF.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Schrijf ook de diepte-, normaal- en betrouwbaarheidskaart van elke foto weg, als TIFF.</translation>
    </message>
    <message>
      <source>Matcher</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Matcher</translation>
    </message>
    <message>
      <source>colmap-cuda hands the work to COLMAP, and needs an NVIDIA GPU and a pycolmap built for it.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>colmap-cuda laat het werk aan COLMAP over, en vereist een NVIDIA-GPU en een daarvoor gebouwde pycolmap.</translation>
    </message>
    <message>
      <source>colmap-cuda</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>colmap-cuda</translation>
    </message>
    <message>
      <source>Poisson depth</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Poisson-diepte</translation>
    </message>
    <message>
      <source>Octree depth. 0 chooses cells of about three ground pixels.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Diepte van de octree. 0 kiest cellen van ongeveer drie grondpixels.</translation>
    </message>
    <message>
      <source>Poisson minimum samples</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Minimaal aantal punten voor Poisson</translation>
    </message>
    <message>
      <source>Points per octree node. More gives a smoother mesh.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Punten per knoop van de octree. Meer geeft een gladdere mesh.</translation>
    </message>
    <message>
      <source>Poisson interpolation weight</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Interpolatiegewicht voor Poisson</translation>
    </message>
    <message>
      <source>How closely the surface follows the points.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Hoe nauw het oppervlak de punten volgt.</translation>
    </message>
    <message>
      <source>Surface</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Oppervlak</translation>
    </message>
    <message>
      <source>cut: the surface of the space that the lines of sight leave solid. poisson: screened Poisson on the points of that surface, which is smoother and loses thin parts. Changing a Poisson setting chooses it too.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>cut: het oppervlak van de ruimte die de zichtlijnen massief laten. poisson: screened Poisson op de punten van dat oppervlak; dat is gladder en verliest dunne delen. Een gewijzigde Poisson-instelling kiest het ook.</translation>
    </message>
    <message>
      <source>cut</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>snede</translation>
    </message>
    <message>
      <source>poisson</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>poisson</translation>
    </message>
    <message>
      <source>Plane settings</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Vlakinstellingen</translation>
    </message>
    <message>
      <source>auto: scaled to the mesh's density and noise. kang2017: the values of Kang's thesis, for a dense street-level mesh in metres. Settings that you give yourself win.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>auto: afgestemd op de dichtheid en de ruis van de mesh. kang2017: de waarden uit de scriptie van Kang, voor een dichte mesh op straatniveau in meters. Instellingen die u zelf opgeeft, gaan voor.</translation>
    </message>
    <message>
      <source>Snapping tolerance</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Tolerantie voor afvlakken</translation>
    </message>
    <message>
      <source>Relief lower than this is flattened. More gives a lighter mesh. 0 leaves it to the plane settings.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Reliëf dat lager is dan dit wordt afgevlakt. Meer geeft een lichtere mesh. Bij 0 beslissen de vlakinstellingen.</translation>
    </message>
    <message>
      <source>Smallest main plane</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Kleinste hoofdvlak</translation>
    </message>
    <message>
      <source>Vertices that a plane needs to set a main direction. 0 leaves it to the plane settings.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Hoekpunten die een vlak nodig heeft om een hoofdrichting te bepalen. Bij 0 beslissen de vlakinstellingen.</translation>
    </message>
    <message>
      <source>Smallest plane</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Kleinste vlak</translation>
    </message>
    <message>
      <source>Vertices that any plane needs. 0 leaves it to the plane settings.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Hoekpunten die elk vlak nodig heeft. Bij 0 beslissen de vlakinstellingen.</translation>
    </message>
    <message>
      <source>Regularity angle</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Hoek voor regelmaat</translation>
    </message>
    <message>
      <source>Planes this close to parallel, orthogonal or equally steep are made exactly so, if they still fit. 0 leaves them as measured.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Vlakken die op deze hoek na evenwijdig, haaks of even steil zijn, worden dat precies, als ze dan nog passen. Bij 0 blijven ze zoals gemeten.</translation>
    </message>
    <message>
      <source>Simplify</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Vereenvoudigen</translation>
    </message>
    <message>
      <source>Remove the faces that the straightened shape does not need.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Verwijder de driehoeken die de rechtgetrokken vorm niet nodig heeft.</translation>
    </message>
    <message>
      <source>kang2017</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>kang2017</translation>
    </message>
    <message>
      <source>Texel size</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Texelgrootte</translation>
    </message>
    <message>
      <source>The size of a texture's pixel on the building. 0 takes that of the photos.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>De grootte van een pixel van de textuur op het pand. 0 neemt die van de foto's.</translation>
    </message>
    <message>
      <source>Largest texture</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Grootste textuur</translation>
    </message>
    <message>
      <source>A building that needs a longer side than this gets larger texels.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Een pand dat een langere zijde dan dit nodig heeft, krijgt grotere texels.</translation>
    </message>
    <message>
      <source>Level seams</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Naden wegwerken</translation>
    </message>
    <message>
      <source>Even out the colours where one photo meets another.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Vereffen de kleuren waar de ene foto aan de andere grenst.</translation>
    </message>
    <message>
      <source>Proxy shape</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Vorm van de proxy</translation>
    </message>
    <message>
      <source>footprint: the layers follow the footprint. convex: they are convex hulls, which is safer to fly around. box and hull: one upright box, or one convex hull.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>footprint: de lagen volgen de contour. convex: het zijn convexe omhullenden, waar veiliger omheen te vliegen is. box en hull: één rechtopstaand blok, of één convexe omhullende.</translation>
    </message>
    <message>
      <source>Layer height</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Laaghoogte</translation>
    </message>
    <message>
      <source>Thickness of the slices.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Dikte van de plakken.</translation>
    </message>
    <message>
      <source>First profile</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Eerste profiel</translation>
    </message>
    <message>
      <source>The top profile is the first to reach this share of the base area.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Het bovenste profiel is het eerste dat dit aandeel van het grondvlak haalt.</translation>
    </message>
    <message>
      <source>Point gain</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Toename in punten</translation>
    </message>
    <message>
      <source>A new profile needs this many points outside the one above, as a share of the layer above.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Een nieuw profiel heeft zoveel punten buiten het profiel erboven nodig, als aandeel van de laag erboven.</translation>
    </message>
    <message>
      <source>Area gain</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Toename in oppervlakte</translation>
    </message>
    <message>
      <source>A new profile needs this many times the area of the last one.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Een nieuw profiel heeft zoveel keer de oppervlakte van het vorige nodig.</translation>
    </message>
    <message>
      <source>footprint</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>pandcontour</translation>
    </message>
    <message>
      <source>convex</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>convex</translation>
    </message>
    <message>
      <source>box</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>blok</translation>
    </message>
    <message>
      <source>hull</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>omhullende</translation>
    </message>
    <message>
      <source>Discard intermediate files</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Tussenbestanden weggooien</translation>
    </message>
    <message>
      <source>Delete a building's crops, tie points and masks once it is finished. They are made again if a later run needs them.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Verwijder de uitsneden, verbindingspunten en maskers van een pand zodra het klaar is. Ze worden opnieuw gemaakt als een latere berekening ze nodig heeft.</translation>
    </message>
    <message>
      <source>Buildings worked on at once. 0 takes one per core, as far as memory allows. Results do not depend on it.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Panden waaraan tegelijk wordt gewerkt. 0 neemt er één per processorkern, voor zover het geheugen dat toelaat. De resultaten hangen er niet van af.</translation>
    </message>
    <message>
      <source>Buildings per chunk</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Panden per blok</translation>
    </message>
    <message>
      <source>Neighbours that share one reading of their photos. Fewer need less disk and give the first results sooner. 0 takes 200, or ten for each worker if that is more. Results do not depend on it.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Buren waarvoor de foto's samen één keer worden gelezen. Minder vraagt minder schijfruimte en geeft eerder de eerste resultaten. 0 neemt er 200, of tien per werkproces als dat meer is. De resultaten hangen er niet van af.</translation>
    </message>
    <message>
      <source>Dask scheduler</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Dask-scheduler</translation>
    </message>
    <message>
      <source>Its address, as tcp://HOST:8786, to do the work on a cluster. Every worker must see the project folder and the photos at the same paths as this computer.</source>
      <extracomment>the algorithm reconstruct</extracomment>
      <translation>Het adres ervan, als tcp://HOST:8786, om het werk op een cluster te doen. Elk werkproces moet de projectmap en de foto's op dezelfde paden zien als deze computer.</translation>
    </message>
    <message>
      <source>Link buildings to photos</source>
      <extracomment>the algorithm link</extracomment>
      <translation>Panden aan foto's koppelen</translation>
    </message>
    <message>
      <source>Starts a project: finds each building's ground and roof height, the photos that see it, and its box in each.</source>
      <extracomment>the algorithm link</extracomment>
      <translation>Begint een project: bepaalt van elk pand de maaiveld- en dakhoogte, de foto's waarop het staat en het kader in elke foto.</translation>
    </message>
    <message>
      <source>Links</source>
      <extracomment>the algorithm link</extracomment>
      <translation>Koppelingen</translation>
    </message>
    <message>
      <source>A feature per building and photo: the footprint, the photo, its viewing direction and the box in pixels.</source>
      <extracomment>the algorithm link</extracomment>
      <translation>Eén object per pand en foto: de contour, de foto, de kijkrichting en het kader in pixels.</translation>
    </message>
    <message>
      <source>Crop photos</source>
      <extracomment>the algorithm crop</extracomment>
      <translation>Foto's uitsnijden</translation>
    </message>
    <message>
      <source>Chooses photos that cover every side of each building with useful baselines, and cuts an undistorted crop from each.</source>
      <extracomment>the algorithm crop</extracomment>
      <translation>Kiest foto's die elke zijde van elk pand met een bruikbare basis dekken, en maakt van elke foto een uitsnede zonder lensvertekening.</translation>
    </message>
    <message>
      <source>The folder that the previous stage handed on.</source>
      <extracomment>the algorithm crop</extracomment>
      <translation>De map die de vorige stap heeft doorgegeven.</translation>
    </message>
    <message>
      <source>Work on these buildings only. By default: those that were linked last.</source>
      <extracomment>the algorithm crop</extracomment>
      <translation>Verwerk alleen deze panden. Standaard: de panden die het laatst zijn gekoppeld.</translation>
    </message>
    <message>
      <source>Triangulate tie points</source>
      <extracomment>the algorithm triangulate</extracomment>
      <translation>Verbindingspunten trianguleren</translation>
    </message>
    <message>
      <source>Matches features between a building's crops, refines their orientation, and writes a COLMAP model.</source>
      <extracomment>the algorithm triangulate</extracomment>
      <translation>Matcht kenmerken tussen de uitsneden van een pand, verfijnt hun oriëntering en schrijft een COLMAP-model.</translation>
    </message>
    <message>
      <source>Match dense cloud</source>
      <extracomment>the algorithm match-dense</extracomment>
      <translation>Dichte puntenwolk matchen</translation>
    </message>
    <message>
      <source>Finds a depth for every pixel of the building with PatchMatch, and fuses what the photos agree on into a coloured cloud. It also takes an undistorted COLMAP workspace in place of a project.</source>
      <extracomment>the algorithm match-dense</extracomment>
      <translation>Bepaalt met PatchMatch een diepte voor elke pixel van het pand, en voegt alles waarover de foto's het eens zijn samen tot een gekleurde puntenwolk. In plaats van een project kan ook een COLMAP-werkmap zonder lensvertekening worden opgegeven.</translation>
    </message>
    <message>
      <source>Cloud of a COLMAP workspace</source>
      <extracomment>the algorithm match-dense</extracomment>
      <translation>Puntenwolk van een COLMAP-werkmap</translation>
    </message>
    <message>
      <source>Mesh cloud</source>
      <extracomment>the algorithm mesh</extracomment>
      <translation>Mesh van puntenwolk maken</translation>
    </message>
    <message>
      <source>Turns each dense cloud into a closed mesh of the building alone, and says whether it needs a review.</source>
      <extracomment>the algorithm mesh</extracomment>
      <translation>Maakt van elke dichte puntenwolk een gesloten mesh van alleen het pand, en meldt of die nagekeken moet worden.</translation>
    </message>
    <message>
      <source>Build proxy</source>
      <extracomment>the algorithm proxy</extracomment>
      <translation>Proxy bouwen</translation>
    </message>
    <message>
      <source>Stacks each building's dominant horizontal profiles into a light, watertight solid.</source>
      <extracomment>the algorithm proxy</extracomment>
      <translation>Stapelt de dominante horizontale profielen van elk pand tot een licht, waterdicht volume.</translation>
    </message>
    <message>
      <source>Segment buildings</source>
      <extracomment>the algorithm segment</extracomment>
      <translation>Panden segmenteren</translation>
    </message>
    <message>
      <source>Masks the building in each of its crops, from its projected volume or with Segment Anything (SAM).</source>
      <extracomment>the algorithm segment</extracomment>
      <translation>Maskeert het pand in elk van zijn uitsneden, vanuit het geprojecteerde volume of met Segment Anything (SAM).</translation>
    </message>
    <message>
      <source>Map importance</source>
      <extracomment>the algorithm importance</extracomment>
      <translation>Belang in kaart brengen</translation>
    </message>
    <message>
      <source>Rates each pixel of a building by the detail around it, and chooses those that are matched with full effort.</source>
      <extracomment>the algorithm importance</extracomment>
      <translation>Waardeert elke pixel van een pand naar het detail eromheen, en kiest de pixels die met volle aandacht worden gematcht.</translation>
    </message>
    <message>
      <source>Vote with SAM</source>
      <extracomment>the algorithm vote</extracomment>
      <translation>Stemmen met SAM</translation>
    </message>
    <message>
      <source>Has Segment Anything (SAM) mark each building in eight photos, prompted from its dense cloud. The mesh and the texture then leave out what the masks agree is not the building.</source>
      <extracomment>the algorithm vote</extracomment>
      <translation>Laat Segment Anything (SAM) elk pand in acht foto's markeren, met prompts uit de dichte puntenwolk. De mesh en de textuur laten daarna weg wat volgens de maskers niet bij het pand hoort.</translation>
    </message>
    <message>
      <source>Straighten buildings</source>
      <extracomment>the algorithm straighten</extracomment>
      <translation>Panden rechttrekken</translation>
    </message>
    <message>
      <source>Gives each building's mesh flat walls, sharp ridges and few faces, tells roof from wall and ground, and measures volume, areas, heights and roof planes.</source>
      <extracomment>the algorithm straighten</extracomment>
      <translation>Geeft de mesh van elk pand vlakke muren, scherpe nokken en weinig driehoeken, onderscheidt dak, muur en grondvlak, en meet volume, oppervlaktes, hoogtes en dakvlakken.</translation>
    </message>
    <message>
      <source>Build polygon models</source>
      <extracomment>the algorithm polygonize</extracomment>
      <translation>Vlakkenmodellen maken</translation>
    </message>
    <message>
      <source>Turns each mesh into valid solids of a few flat polygons, at LoD1.2, 1.3, 2.2 and 2.3, and measures their roofs and walls.</source>
      <extracomment>the algorithm polygonize</extracomment>
      <translation>Maakt van elke mesh geldige volumes van enkele platte vlakken, op LoD1.2, 1.3, 2.2 en 2.3, en meet de daken en gevels.</translation>
    </message>
    <message>
      <source>Texture buildings</source>
      <extracomment>the algorithm texture</extracomment>
      <translation>Panden textureren</translation>
    </message>
    <message>
      <source>Paints each building's mesh from the photos that show it best, and evens out the seams between them.</source>
      <extracomment>the algorithm texture</extracomment>
      <translation>Kleurt de mesh van elk pand in vanuit de foto's die het het best tonen, en werkt de naden ertussen weg.</translation>
    </message>
    <message>
      <source>Write reports</source>
      <extracomment>the algorithm report</extracomment>
      <translation>Rapporten schrijven</translation>
    </message>
    <message>
      <source>Writes a web page for each building, with renders, the photos used, how much was seen, residuals and timings.</source>
      <extracomment>the algorithm report</extracomment>
      <translation>Schrijft voor elk pand een webpagina met renders, de gebruikte foto's, hoeveel er is gezien, residuen en rekentijden.</translation>
    </message>
    <message>
      <source>Map an area</source>
      <extracomment>the algorithm map-area</extracomment>
      <translation>Gebied in kaart brengen</translation>
    </message>
    <message>
      <source>Matches the photos of a whole area, tile by tile, into a surface model, a terrain model and a true orthophoto. What no photo shows is no-data.</source>
      <extracomment>the algorithm map-area</extracomment>
      <translation>Matcht de foto's van een heel gebied, tegel voor tegel, tot een oppervlaktemodel, een terreinmodel en een true orthofoto. Wat geen foto toont, is no-data.</translation>
    </message>
    <message>
      <source>Map folder</source>
      <extracomment>the algorithm map-area</extracomment>
      <translation>Kaartmap</translation>
    </message>
    <message>
      <source>Surface model</source>
      <extracomment>the algorithm map-area</extracomment>
      <translation>Oppervlaktemodel</translation>
    </message>
    <message>
      <source>Tiles matched</source>
      <extracomment>the algorithm map-area</extracomment>
      <translation>Gematchte tegels</translation>
    </message>
    <message>
      <source>Where the results go. It may be a project folder. What is mapped there already is not matched again.</source>
      <extracomment>the algorithm map-area</extracomment>
      <translation>Waar de resultaten komen. Dit mag een projectmap zijn. Wat daar al in kaart is gebracht, wordt niet opnieuw gematcht.</translation>
    </message>
    <message>
      <source>Map these polygons. By default, all that the photos show.</source>
      <extracomment>the algorithm map-area</extracomment>
      <translation>Breng deze polygonen in kaart. Standaard alles wat de foto's tonen.</translation>
    </message>
    <message>
      <source>Cell size</source>
      <extracomment>the algorithm map-area</extracomment>
      <translation>Celgrootte</translation>
    </message>
    <message>
      <source>Of the rasters, and of the pixels that are matched. Half the size takes four times as long.</source>
      <extracomment>the algorithm map-area</extracomment>
      <translation>Van de rasters, en van de pixels die worden gematcht. De halve grootte duurt vier keer zo lang.</translation>
    </message>
    <message>
      <source>Photos per place</source>
      <extracomment>the algorithm map-area</extracomment>
      <translation>Foto's per plek</translation>
    </message>
    <message>
      <source>More photos see into more lanes and yards, and take longer in proportion.</source>
      <extracomment>the algorithm map-area</extracomment>
      <translation>Meer foto's kijken in meer stegen en achtertuinen, en duren naar verhouding langer.</translation>
    </message>
    <message>
      <source>Widest building</source>
      <extracomment>the algorithm map-area</extracomment>
      <translation>Breedste pand</translation>
    </message>
    <message>
      <source>What is wider in every direction is taken for ground.</source>
      <extracomment>the algorithm map-area</extracomment>
      <translation>Wat in elke richting breder is, wordt voor maaiveld aangezien.</translation>
    </message>
    <message>
      <source>Tiles worked on at once. 0 takes one per core, as far as memory allows. Results do not depend on it.</source>
      <extracomment>the algorithm map-area</extracomment>
      <translation>Het aantal tegels waaraan tegelijk wordt gewerkt. 0 neemt er één per kern, zover het geheugen reikt. De resultaten hangen er niet van af.</translation>
    </message>
    <message>
      <source>Its address, as tcp://HOST:8786, to do the work on a cluster. Every worker must see the map folder and the photos at the same paths as this computer.</source>
      <extracomment>the algorithm map-area</extracomment>
      <translation>Het adres, als tcp://HOST:8786, om het werk op een cluster te doen. Elk werkproces moet de kaartmap en de foto's op dezelfde paden zien als deze computer.</translation>
    </message>
    <message>
      <source>Maps the area, and reports which buildings are larger, smaller, shifted, gone or new. It needs neither SAM nor earlier models. Verdicts that you gave to the findings are kept when it runs again.</source>
      <extracomment>the algorithm check-register</extracomment>
      <translation>Brengt het gebied in kaart, en signaleert welke panden groter, kleiner, verschoven, verdwenen of nieuw zijn. SAM of eerdere modellen zijn niet nodig. Uw oordelen over de signaleringen blijven bewaard bij opnieuw uitvoeren.</translation>
    </message>
    <message>
      <source>Changes found</source>
      <extracomment>the algorithm check-register</extracomment>
      <translation>Gevonden mutaties</translation>
    </message>
    <message>
      <source>Shift of all footprints, east</source>
      <extracomment>the algorithm check-register</extracomment>
      <translation>Verschuiving van alle pandcontouren, oost</translation>
    </message>
    <message>
      <source>Shift of all footprints, north</source>
      <extracomment>the algorithm check-register</extracomment>
      <translation>Verschuiving van alle pandcontouren, noord</translation>
    </message>
    <message>
      <source>The register's footprints, in any CRS. They are only read.</source>
      <extracomment>the algorithm check-register</extracomment>
      <translation>De pandcontouren van de registratie, in elk CRS. Ze worden alleen gelezen.</translation>
    </message>
    <message>
      <source>Check the footprints that overlap these polygons, and look for new buildings in them. By default, the ground between the footprints and 30 m around them.</source>
      <extracomment>the algorithm check-register</extracomment>
      <translation>Controleer de pandcontouren die deze polygonen overlappen, en zoek daarin naar nieuwe panden. Standaard het terrein tussen de pandcontouren en 30 m eromheen.</translation>
    </message>
    <message>
      <source>The whole register, if the buildings are a selection from it. What it holds is not reported as new.</source>
      <extracomment>the algorithm check-register</extracomment>
      <translation>De hele registratie, als de panden daaruit een selectie zijn. Wat erin staat, wordt niet als nieuw gemeld.</translation>
    </message>
    <message>
      <source>Smallest area</source>
      <extracomment>the algorithm check-register</extracomment>
      <translation>Kleinste oppervlakte</translation>
    </message>
    <message>
      <source>A new building, or a part that was added or removed, is reported from this size on.</source>
      <extracomment>the algorithm check-register</extracomment>
      <translation>Een nieuw pand, of een bijgebouwd of gesloopt deel, wordt vanaf deze grootte gemeld.</translation>
    </message>
    <message>
      <source>Smallest shift</source>
      <extracomment>the algorithm check-register</extracomment>
      <translation>Kleinste verschuiving</translation>
    </message>
    <message>
      <source>A footprint that lies this far from its building is reported.</source>
      <extracomment>the algorithm check-register</extracomment>
      <translation>Een pandcontour die zo ver van zijn pand ligt, wordt gemeld.</translation>
    </message>
    <message>
      <source>Mask roofs with SAM</source>
      <extracomment>the algorithm mask-roofs</extracomment>
      <translation>Daken maskeren met SAM</translation>
    </message>
    <message>
      <source>Prompts Segment Anything (SAM) from raised, planar clusters of tie points, in the photos that look down on them most steeply. It is no trained roof detector: a roof without tie points gets no mask.</source>
      <extracomment>the algorithm mask-roofs</extracomment>
      <translation>Prompt Segment Anything (SAM) vanuit verhoogde, vlakke clusters van verbindingspunten, in de foto's die er het steilst op neerkijken. Het is geen getrainde dakdetector: een dak zonder verbindingspunten krijgt geen masker.</translation>
    </message>
    <message>
      <source>Roof masks</source>
      <extracomment>the algorithm mask-roofs</extracomment>
      <translation>Dakmaskers</translation>
    </message>
    <message>
      <source>Masks</source>
      <extracomment>the algorithm mask-roofs</extracomment>
      <translation>Maskers</translation>
    </message>
    <message>
      <source>Height of the photos</source>
      <extracomment>the algorithm mask-roofs</extracomment>
      <translation>Hoogte van de foto's</translation>
    </message>
    <message>
      <source>Roughly, above the ground. Needed for a survey without scale, to tell a building by its size.</source>
      <extracomment>the algorithm mask-roofs</extracomment>
      <translation>Bij benadering, boven het maaiveld. Nodig bij een opname zonder schaal, om een pand aan zijn grootte te herkennen.</translation>
    </message>
    <message>
      <source>The COCO file to write.</source>
      <extracomment>the algorithm mask-roofs</extracomment>
      <translation>Het COCO-bestand dat wordt geschreven.</translation>
    </message>
    <message>
      <source>Photos per roof</source>
      <extracomment>the algorithm mask-roofs</extracomment>
      <translation>Foto's per dak</translation>
    </message>
    <message>
      <source>The steepest views of each roof are masked.</source>
      <extracomment>the algorithm mask-roofs</extracomment>
      <translation>Van elk dak worden de steilste foto's gemaskeerd.</translation>
    </message>
    <message>
      <source>Block size</source>
      <extracomment>the algorithm mask-roofs</extracomment>
      <translation>Blokgrootte</translation>
    </message>
    <message>
      <source>The ground that SAM is shown at once. Blocks overlap by half.</source>
      <extracomment>the algorithm mask-roofs</extracomment>
      <translation>Het terrein dat SAM in één keer te zien krijgt. Blokken overlappen voor de helft.</translation>
    </message>
    <message>
      <source>Lowest roof</source>
      <extracomment>the algorithm mask-roofs</extracomment>
      <translation>Laagste dak</translation>
    </message>
    <message>
      <source>Its height above the ground.</source>
      <extracomment>the algorithm mask-roofs</extracomment>
      <translation>De hoogte ervan boven het maaiveld.</translation>
    </message>
    <message>
      <source>Smallest building</source>
      <extracomment>the algorithm mask-roofs</extracomment>
      <translation>Kleinste pand</translation>
    </message>
    <message>
      <source>The area of its footprint.</source>
      <extracomment>the algorithm mask-roofs</extracomment>
      <translation>De oppervlakte van de contour.</translation>
    </message>
    <message>
      <source>A roof that is wider in every direction is taken for ground.</source>
      <extracomment>the algorithm mask-roofs</extracomment>
      <translation>Een dak dat in elke richting breder is, wordt voor maaiveld aangezien.</translation>
    </message>
    <message>
      <source>Green is vegetation</source>
      <extracomment>the algorithm mask-roofs</extracomment>
      <translation>Groen is vegetatie</translation>
    </message>
    <message>
      <source>Switch it off to find green roofs.</source>
      <extracomment>the algorithm mask-roofs</extracomment>
      <translation>Zet dit uit om groene daken te vinden.</translation>
    </message>
    <message>
      <source>Find buildings</source>
      <extracomment>the algorithm find-buildings</extracomment>
      <translation>Panden zoeken</translation>
    </message>
    <message>
      <source>Finds the buildings among a survey's tie points, by a vote between the roof masks of its photos, or by clustering, or on the surface of a mapped area. Writes footprints, and the points with their building's id.</source>
      <extracomment>the algorithm find-buildings</extracomment>
      <translation>Vindt de panden tussen de verbindingspunten van een opname, door te stemmen tussen de dakmaskers van de foto's, door te clusteren, of op het oppervlak van een in kaart gebracht gebied. Schrijft pandcontouren, en de punten met het id van hun pand.</translation>
    </message>
    <message>
      <source>Points with building ids</source>
      <extracomment>the algorithm find-buildings</extracomment>
      <translation>Punten met pand-id's</translation>
    </message>
    <message>
      <source>Buildings found</source>
      <extracomment>the algorithm find-buildings</extracomment>
      <translation>Gevonden panden</translation>
    </message>
    <message>
      <source>A footprint per building that is found.</source>
      <extracomment>the algorithm find-buildings</extracomment>
      <translation>Een contour per gevonden pand.</translation>
    </message>
    <message>
      <source>A COCO file, or a folder with a label image per photo. Without masks or SAM, raised tie points are clustered.</source>
      <extracomment>the algorithm find-buildings</extracomment>
      <translation>Een COCO-bestand, of een map met een labelafbeelding per foto. Zonder maskers of SAM worden verhoogde verbindingspunten geclusterd.</translation>
    </message>
    <message>
      <source>The LAZ file to write. By default it goes beside the buildings.</source>
      <extracomment>the algorithm find-buildings</extracomment>
      <translation>Het LAZ-bestand dat wordt geschreven. Standaard komt het naast de panden.</translation>
    </message>
    <message>
      <source>Written by Map an area. The buildings are then taken from its surface, which is best for oblique photos and needs no masks.</source>
      <extracomment>the algorithm find-buildings</extracomment>
      <translation>Geschreven door Gebied in kaart brengen. De panden komen dan uit dat oppervlak, wat het beste is voor oblieke foto's en geen maskers vergt.</translation>
    </message>
    <message>
      <source>Vote</source>
      <extracomment>the algorithm find-buildings</extracomment>
      <translation>Stemmen</translation>
    </message>
    <message>
      <source>Drop the masks that other photos contradict. Switch it off for masks that you trust.</source>
      <extracomment>the algorithm find-buildings</extracomment>
      <translation>Laat de maskers vallen die andere foto's tegenspreken. Zet dit uit voor maskers die u vertrouwt.</translation>
    </message>
    <message>
      <source>Mask categories</source>
      <extracomment>the algorithm find-buildings</extracomment>
      <translation>Maskercategorieën</translation>
    </message>
    <message>
      <source>The COCO categories that are roofs. By default all.</source>
      <extracomment>the algorithm find-buildings</extracomment>
      <translation>De COCO-categorieën die daken zijn. Standaard alle.</translation>
    </message>
    <message>
      <source>Least mask score</source>
      <extracomment>the algorithm find-buildings</extracomment>
      <translation>Minimale maskerscore</translation>
    </message>
    <message>
      <source>COCO masks with a lower score are left out.</source>
      <extracomment>the algorithm find-buildings</extracomment>
      <translation>COCO-maskers met een lagere score worden weggelaten.</translation>
    </message>
    <message>
      <source>Use SAM if it is installed</source>
      <extracomment>the algorithm find-buildings</extracomment>
      <translation>SAM gebruiken als het is geïnstalleerd</translation>
    </message>
    <message>
      <source>Without roof masks or a map, SAM makes the masks.</source>
      <extracomment>the algorithm find-buildings</extracomment>
      <translation>Zonder dakmaskers of kaart maakt SAM de maskers.</translation>
    </message>
    <message>
      <source>Outline buildings</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Panden omlijnen</translation>
    </message>
    <message>
      <source>Draws building polygons on an orthophoto, with straight walls and right angles where the image supports them. SAM is prompted by a surface model, or by your boxes, points or rough footprints.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Tekent pandpolygonen op een orthofoto, met rechte muren en rechte hoeken waar het beeld die ondersteunt. De prompts voor SAM komen uit een oppervlaktemodel, of zijn uw kaders, punten of ruwe contouren.</translation>
    </message>
    <message>
      <source>Outlines</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Omtrekken</translation>
    </message>
    <message>
      <source>Outlines drawn</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Getekende omtrekken</translation>
    </message>
    <message>
      <source>In colour or grey, of any size and in any CRS.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>In kleur of grijs, van elke grootte en in elk CRS.</translation>
    </message>
    <message>
      <source>A feature per building.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Eén object per pand.</translation>
    </message>
    <message>
      <source>Heights of roofs and ground. Its raised, smooth regions are the prompts.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Hoogtes van daken en maaiveld. De verhoogde, gladde gebieden ervan zijn de prompts.</translation>
    </message>
    <message>
      <source>Prompts</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Prompts</translation>
    </message>
    <message>
      <source>A box, point or rough footprint per building. Their ids are kept.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Een kader, punt of ruwe contour per pand. Hun id's blijven behouden.</translation>
    </message>
    <message>
      <source>Detected outlines</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Gedetecteerde omtrekken</translation>
    </message>
    <message>
      <source>The result of another detector, as a layer. It needs no SAM.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Het resultaat van een andere detector, als laag. SAM is er niet voor nodig.</translation>
    </message>
    <message>
      <source>Detected outlines as COCO</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Gedetecteerde omtrekken als COCO</translation>
    </message>
    <message>
      <source>The result of another detector, such as SAMPolyBuild, in pixels.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Het resultaat van een andere detector, zoals SAMPolyBuild, in pixels.</translation>
    </message>
    <message>
      <source>Outline only the buildings that reach into this rectangle.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Omlijn alleen de panden die tot in deze rechthoek reiken.</translation>
    </message>
    <message>
      <source>Tiles of the COCO file</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Tegels van het COCO-bestand</translation>
    </message>
    <message>
      <source>The georeferenced pictures that the detector saw, if it did not see the whole orthophoto.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>De gegeorefereerde afbeeldingen die de detector zag, als die niet de hele orthofoto zag.</translation>
    </message>
    <message>
      <source>COCO categories</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>COCO-categorieën</translation>
    </message>
    <message>
      <source>The names or numbers of those that are buildings.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>De namen of nummers van de categorieën die panden zijn.</translation>
    </message>
    <message>
      <source>Least detection score</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Minimale detectiescore</translation>
    </message>
    <message>
      <source>Detections with a lower score are left out.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Detecties met een lagere score worden weggelaten.</translation>
    </message>
    <message>
      <source>Box slack</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Speling van de kaders</translation>
    </message>
    <message>
      <source>How far boxes reach beyond their building on each side. 0 for exact boxes.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Hoe ver kaders aan elke kant buiten hun pand reiken. 0 voor exacte kaders.</translation>
    </message>
    <message>
      <source>Prompt tolerance</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Tolerantie van de prompts</translation>
    </message>
    <message>
      <source>How far a roof's edge may lie from a rough footprint.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Hoe ver een dakrand van een ruwe contour mag liggen.</translation>
    </message>
    <message>
      <source>Heights of the ground. By default they are found from the surface model.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Hoogtes van het maaiveld. Standaard worden ze uit het oppervlaktemodel bepaald.</translation>
    </message>
    <message>
      <source>Outlines from</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Omtrekken uit</translation>
    </message>
    <message>
      <source>sam: SAM's mask for each prompt. surface: the raised, smooth regions themselves, which needs no SAM.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>sam: het masker van SAM voor elke prompt. surface: de verhoogde, gladde gebieden zelf, waarvoor SAM niet nodig is.</translation>
    </message>
    <message>
      <source>Lowest building</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Laagste pand</translation>
    </message>
    <message>
      <source>What stands lower above the ground is no building.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Wat minder hoog boven het maaiveld staat, is geen pand.</translation>
    </message>
    <message>
      <source>Smaller regions of the surface model are left out.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Kleinere gebieden van het oppervlaktemodel worden weggelaten.</translation>
    </message>
    <message>
      <source>Roof roughness</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Ruwheid van daken</translation>
    </message>
    <message>
      <source>How far a roof departs from a plane. Trees are rougher.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Hoe ver een dak van een plat vlak afwijkt. Bomen zijn ruwer.</translation>
    </message>
    <message>
      <source>Corner tolerance</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Tolerantie voor hoeken</translation>
    </message>
    <message>
      <source>Smaller details of an outline get no corners.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Kleinere details van een omtrek krijgen geen hoekpunten.</translation>
    </message>
    <message>
      <source>Right angle tolerance</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Tolerantie voor rechte hoeken</translation>
    </message>
    <message>
      <source>Walls this close to square are made so, if mask and image agree. 0 leaves them as measured.</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>Muren die zo dicht bij haaks staan, worden haaks gezet als masker en beeld dat toelaten. 0 laat ze zoals gemeten.</translation>
    </message>
    <message>
      <source>surface</source>
      <extracomment>the algorithm outline-buildings</extracomment>
      <translation>oppervlak</translation>
    </message>
    <message>
      <source>Render orthophoto</source>
      <extracomment>the algorithm render-orthophoto</extracomment>
      <translation>Orthofoto renderen</translation>
    </message>
    <message>
      <source>Draws a city mesh from straight above, as a true orthophoto and a surface model.</source>
      <extracomment>the algorithm render-orthophoto</extracomment>
      <translation>Tekent een stadsmesh recht van boven, als true-orthofoto en als oppervlaktemodel.</translation>
    </message>
    <message>
      <source>City mesh</source>
      <extracomment>the algorithm render-orthophoto</extracomment>
      <translation>Stadsmesh</translation>
    </message>
    <message>
      <source>An OBJ, PLY, OFF, COLLADA or glTF file, a folder of such tiles, or 3D Tiles.</source>
      <extracomment>the algorithm render-orthophoto</extracomment>
      <translation>Een OBJ-, PLY-, OFF-, COLLADA- of glTF-bestand, een map met zulke tegels, of 3D Tiles.</translation>
    </message>
    <message>
      <source>CRS of the mesh</source>
      <extracomment>the algorithm render-orthophoto</extracomment>
      <translation>CRS van de mesh</translation>
    </message>
    <message>
      <source>By default that of its metadata, or else that of the outlines.</source>
      <extracomment>the algorithm render-orthophoto</extracomment>
      <translation>Standaard dat van de metadata, en anders dat van de omtrekken.</translation>
    </message>
    <message>
      <source>Offset</source>
      <extracomment>the algorithm render-orthophoto</extracomment>
      <translation>Verschuiving</translation>
    </message>
    <message>
      <source>X,Y,Z to add to a mesh in local coordinates. By default that of its metadata.</source>
      <extracomment>the algorithm render-orthophoto</extracomment>
      <translation>X,Y,Z om op te tellen bij een mesh in lokale coördinaten. Standaard die van de metadata.</translation>
    </message>
    <message>
      <source>The GeoTIFF to write.</source>
      <extracomment>the algorithm render-orthophoto</extracomment>
      <translation>De GeoTIFF die wordt geschreven.</translation>
    </message>
    <message>
      <source>The GeoTIFF of heights to write. By default it goes beside the orthophoto.</source>
      <extracomment>the algorithm render-orthophoto</extracomment>
      <translation>De GeoTIFF met hoogtes die wordt geschreven. Standaard komt die naast de orthofoto.</translation>
    </message>
    <message>
      <source>Of the orthophoto and the surface model.</source>
      <extracomment>the algorithm render-orthophoto</extracomment>
      <translation>Van de orthofoto en het oppervlaktemodel.</translation>
    </message>
    <message>
      <source>Label ground</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>Maaiveld labelen</translation>
    </message>
    <message>
      <source>Tells the ground's faces in a city mesh from those of buildings, trees and cars.</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>Onderscheidt in een stadsmesh de driehoeken van het maaiveld van die van panden, bomen en auto's.</translation>
    </message>
    <message>
      <source>Labelled mesh</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>Gelabelde mesh</translation>
    </message>
    <message>
      <source>Mesh without ground</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>Mesh zonder maaiveld</translation>
    </message>
    <message>
      <source>Faces</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>Driehoeken</translation>
    </message>
    <message>
      <source>Ground faces</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>Driehoeken van het maaiveld</translation>
    </message>
    <message>
      <source>A PLY file in which ground faces have the label 1.</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>Een PLY-bestand waarin de driehoeken van het maaiveld het label 1 hebben.</translation>
    </message>
    <message>
      <source>The file to write. Its extension chooses the format.</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>Het bestand dat wordt geschreven. De extensie bepaalt de indeling.</translation>
    </message>
    <message>
      <source>Change between layers</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>Verandering tussen lagen</translation>
    </message>
    <message>
      <source>js: the Jensen-Shannon divergence must pass its threshold. emd: the earth mover's distance. js-emd: both.</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>js: de Jensen-Shannon-divergentie moet haar drempel halen. emd: de earth mover's distance. js-emd: beide.</translation>
    </message>
    <message>
      <source>Jensen-Shannon threshold</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>Drempel voor Jensen-Shannon</translation>
    </message>
    <message>
      <source>Less finds more changes.</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>Een lagere waarde vindt meer veranderingen.</translation>
    </message>
    <message>
      <source>Earth mover's threshold</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>Drempel voor earth mover's distance</translation>
    </message>
    <message>
      <source>0 derives it from the mesh.</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>0 leidt de waarde af uit de mesh.</translation>
    </message>
    <message>
      <source>Ground tolerance</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>Tolerantie voor maaiveld</translation>
    </message>
    <message>
      <source>Steepest ground</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>Steilste maaiveld</translation>
    </message>
    <message>
      <source>Stairs and embankments are about 35°.</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>Trappen en taluds zijn ongeveer 35°.</translation>
    </message>
    <message>
      <source>js-emd</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>js-emd</translation>
    </message>
    <message>
      <source>js</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>js</translation>
    </message>
    <message>
      <source>emd</source>
      <extracomment>the algorithm label-ground</extracomment>
      <translation>emd</translation>
    </message>
    <message>
      <source>Cut buildings from a mesh</source>
      <extracomment>the algorithm individualize-mesh</extracomment>
      <translation>Panden uit een mesh snijden</translation>
    </message>
    <message>
      <source>Cuts each building out of a city mesh with its texture, removes the ground, and starts a project of them.</source>
      <extracomment>the algorithm individualize-mesh</extracomment>
      <translation>Snijdt elk pand met zijn textuur uit een stadsmesh, verwijdert het maaiveld en begint er een project mee.</translation>
    </message>
    <message>
      <source>Footprints or roof outlines. Without them they are found in the mesh.</source>
      <extracomment>the algorithm individualize-mesh</extracomment>
      <translation>Pandcontouren of dakomtrekken. Zonder deze worden ze in de mesh gezocht.</translation>
    </message>
    <message>
      <source>Buffer for eaves</source>
      <extracomment>the algorithm individualize-mesh</extracomment>
      <translation>Buffer voor dakoverstek</translation>
    </message>
    <message>
      <source>The cut runs this far outside the outline, or halfway to the next building.</source>
      <extracomment>the algorithm individualize-mesh</extracomment>
      <translation>De snede loopt zo ver buiten de omtrek, of tot halverwege het volgende pand.</translation>
    </message>
    <message>
      <source>Closed base</source>
      <extracomment>the algorithm individualize-mesh</extracomment>
      <translation>Gesloten onderkant</translation>
    </message>
    <message>
      <source>Give each building a level base, and close its cut sides and holes.</source>
      <extracomment>the algorithm individualize-mesh</extracomment>
      <translation>Geef elk pand een vlakke onderkant, en sluit de snijvlakken en gaten.</translation>
    </message>
    <message>
      <source>Straighten mesh</source>
      <extracomment>the algorithm straighten-mesh</extracomment>
      <translation>Mesh rechttrekken</translation>
    </message>
    <message>
      <source>Flattens the planar parts of any photogrammetric mesh, sharpens its edges and removes the faces that it no longer needs. Curved parts stay curved, the texture is kept, and no face is made to cross another.</source>
      <extracomment>the algorithm straighten-mesh</extracomment>
      <translation>Vlakt de platte delen van een willekeurige fotogrammetrische mesh af, scherpt de randen aan en verwijdert de driehoeken die niet meer nodig zijn. Gebogen delen blijven gebogen, de textuur blijft behouden en geen driehoek gaat een andere snijden.</translation>
    </message>
    <message>
      <source>Straightened mesh</source>
      <extracomment>the algorithm straighten-mesh</extracomment>
      <translation>Rechtgetrokken mesh</translation>
    </message>
    <message>
      <source>Figures</source>
      <extracomment>the algorithm straighten-mesh</extracomment>
      <translation>Kengetallen</translation>
    </message>
    <message>
      <source>An OBJ, PLY, OFF, COLLADA or glTF file, with or without a texture.</source>
      <extracomment>the algorithm straighten-mesh</extracomment>
      <translation>Een OBJ-, PLY-, OFF-, COLLADA- of glTF-bestand, met of zonder textuur.</translation>
    </message>
    <message>
      <source>The JSON file to write. By default it goes beside the straightened mesh.</source>
      <extracomment>the algorithm straighten-mesh</extracomment>
      <translation>Het JSON-bestand dat wordt geschreven. Standaard komt het naast de rechtgetrokken mesh.</translation>
    </message>
    <message>
      <source>Transfer building ids to a mesh</source>
      <extracomment>the algorithm label-mesh</extracomment>
      <translation>Pand-id's naar een mesh overbrengen</translation>
    </message>
    <message>
      <source>Gives each part of a dense mesh the id of the nearest building whose footprint it lies in.</source>
      <extracomment>the algorithm label-mesh</extracomment>
      <translation>Geeft elk deel van een dichte mesh de id van het dichtstbijzijnde pand binnen welks contour het ligt.</translation>
    </message>
    <message>
      <source>Mesh with building ids</source>
      <extracomment>the algorithm label-mesh</extracomment>
      <translation>Mesh met pand-id's</translation>
    </message>
    <message>
      <source>As Find buildings writes them.</source>
      <extracomment>the algorithm label-mesh</extracomment>
      <translation>Zoals Panden zoeken ze schrijft.</translation>
    </message>
    <message>
      <source>PLY gives each vertex and face a building_id. OBJ has an object per building, and keeps the texture.</source>
      <extracomment>the algorithm label-mesh</extracomment>
      <translation>PLY geeft elk hoekpunt en elke driehoek een building_id. OBJ heeft een object per pand en behoudt de textuur.</translation>
    </message>
    <message>
      <source>Their footprints. Without them, each building's points are outlined.</source>
      <extracomment>the algorithm label-mesh</extracomment>
      <translation>Hun contouren. Zonder contouren worden de punten van elk pand omlijnd.</translation>
    </message>
    <message>
      <source>Proxies from points</source>
      <extracomment>the algorithm proxies-from-points</extracomment>
      <translation>Proxy's uit punten</translation>
    </message>
    <message>
      <source>Makes a watertight proxy of each building from a cloud or a survey's tie points, without dense matching. The rest of the scene becomes a surface on a 1 m grid.</source>
      <extracomment>the algorithm proxies-from-points</extracomment>
      <translation>Maakt van elk pand een waterdichte proxy uit een puntenwolk of de verbindingspunten van een opname, zonder dichte matching. De rest van het gebied wordt een oppervlak op een raster van 1 m.</translation>
    </message>
    <message>
      <source>Surface mesh</source>
      <extracomment>the algorithm proxies-from-points</extracomment>
      <translation>Mesh van het oppervlak</translation>
    </message>
    <message>
      <source>Where the proxies and the surface go.</source>
      <extracomment>the algorithm proxies-from-points</extracomment>
      <translation>Waar de proxy's en het oppervlak komen.</translation>
    </message>
    <message>
      <source>Point cloud</source>
      <extracomment>the algorithm proxies-from-points</extracomment>
      <translation>Puntenwolk</translation>
    </message>
    <message>
      <source>A LAS, LAZ or PLY file, a folder of them, or an EPT folder.</source>
      <extracomment>the algorithm proxies-from-points</extracomment>
      <translation>Een LAS-, LAZ- of PLY-bestand, een map daarmee, of een EPT-map.</translation>
    </message>
    <message>
      <source>Its tie points serve in place of a cloud.</source>
      <extracomment>the algorithm proxies-from-points</extracomment>
      <translation>De verbindingspunten ervan dienen in plaats van een puntenwolk.</translation>
    </message>
    <message>
      <source>Footprints, in any CRS. Not needed if the points have building ids.</source>
      <extracomment>the algorithm proxies-from-points</extracomment>
      <translation>Contouren, in elk CRS. Niet nodig als de punten pand-id's hebben.</translation>
    </message>
    <message>
      <source>CRS of the cloud</source>
      <extracomment>the algorithm proxies-from-points</extracomment>
      <translation>CRS van de puntenwolk</translation>
    </message>
    <message>
      <source>A cloud that states another is converted to it. One in feet or degrees is converted to UTM. By default that of the cloud, or else of the footprints.</source>
      <extracomment>the algorithm proxies-from-points</extracomment>
      <translation>Een puntenwolk die een ander CRS noemt, wordt ernaar omgerekend. Een CRS in voeten of graden wordt omgerekend naar UTM. Standaard dat van de puntenwolk, en anders dat van de contouren.</translation>
    </message>
    <message>
      <source>Work on the buildings that overlap this rectangle.</source>
      <extracomment>the algorithm proxies-from-points</extracomment>
      <translation>Werk aan de panden die deze rechthoek overlappen.</translation>
    </message>
    <message>
      <source>A copy of the project's GeoTIFF of all but the buildings.</source>
      <extracomment>the algorithm proxies-from-points</extracomment>
      <translation>Een kopie van de GeoTIFF van het project met alles behalve de panden.</translation>
    </message>
    <message>
      <source>More clouds</source>
      <extracomment>the algorithm proxies-from-points</extracomment>
      <translation>Meer puntenwolken</translation>
    </message>
    <message>
      <source>Further files or folders of the same scene.</source>
      <extracomment>the algorithm proxies-from-points</extracomment>
      <translation>Verdere bestanden of mappen van hetzelfde gebied.</translation>
    </message>
    <message>
      <source>Id attribute of the points</source>
      <extracomment>the algorithm proxies-from-points</extracomment>
      <translation>Id-attribuut van de punten</translation>
    </message>
    <message>
      <source>A whole number for each building, and 0 or less for none. By default building_id, instance_id or instance.</source>
      <extracomment>the algorithm proxies-from-points</extracomment>
      <translation>Een geheel getal per pand, en 0 of lager voor geen pand. Standaard building_id, instance_id of instance.</translation>
    </message>
    <message>
      <source>With footprints, also make LoD1.2, 1.3 and 2.2. That takes most of the time, and a flight plan needs none.</source>
      <extracomment>the algorithm proxies-from-points</extracomment>
      <translation>Maak met pandcontouren ook LoD1.2, 1.3 en 2.2. Dat kost de meeste tijd, en een vliegplan heeft ze niet nodig.</translation>
    </message>
    <message>
      <source>Plan flight</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Vlucht plannen</translation>
    </message>
    <message>
      <source>Chooses few viewpoints from which a project's buildings can be reconstructed, and a short route that keeps clear of the proxies and the surface. Writes KML and waypoint CSV. Wires, and whatever the photos missed, are not in the model.</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Kiest weinig standpunten van waaruit de panden van een project te reconstrueren zijn, en een korte route die afstand houdt van de proxy's en het oppervlak. Schrijft KML en een CSV met waypoints. Draden, en alles wat de foto's hebben gemist, zitten niet in het model.</translation>
    </message>
    <message>
      <source>Flight folder</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Vluchtmap</translation>
    </message>
    <message>
      <source>Coverage</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Dekking</translation>
    </message>
    <message>
      <source>Route</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Route</translation>
    </message>
    <message>
      <source>Viewpoints</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Standpunten</translation>
    </message>
    <message>
      <source>Take-off point</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Opstijgpunt</translation>
    </message>
    <message>
      <source>Picture</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Afbeelding</translation>
    </message>
    <message>
      <source>Share seen three times or more</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Aandeel dat drie keer of vaker is gezien</translation>
    </message>
    <message>
      <source>Where the plan goes, in place of any earlier one.</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Waar het plan komt, in plaats van een eerder plan.</translation>
    </message>
    <message>
      <source>Heights are measured from it. Of several points, each flight takes the nearest. On the command line also X,Y in the project's CRS. By default open ground is suggested.</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Hoogtes worden vanaf dit punt gemeten. Van meerdere punten neemt elke vlucht het dichtstbijzijnde. Op de opdrachtregel ook X,Y in het CRS van het project. Standaard wordt open terrein voorgesteld.</translation>
    </message>
    <message>
      <source>A flight per building</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Een vlucht per pand</translation>
    </message>
    <message>
      <source>Otherwise one flight covers all the buildings.</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Anders bestrijkt één vlucht alle panden.</translation>
    </message>
    <message>
      <source>Heights of trees and all else, in the project's datum. It adds to the project's own surface.</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Hoogtes van bomen en al het andere, in het hoogtestelsel van het project. Het vult het eigen oppervlak van het project aan.</translation>
    </message>
    <message>
      <source>Clearance</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Veilige afstand</translation>
    </message>
    <message>
      <source>The least distance from every building and the surface. Allow for GPS errors in both flights.</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>De kleinste afstand tot elk pand en tot het oppervlak. Houd rekening met gps-fouten in beide vluchten.</translation>
    </message>
    <message>
      <source>Floor</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Ondergrens</translation>
    </message>
    <message>
      <source>The lowest height above the take-off.</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>De kleinste hoogte boven het opstijgpunt.</translation>
    </message>
    <message>
      <source>Ceiling</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Plafond</translation>
    </message>
    <message>
      <source>The greatest height above the take-off.</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>De grootste hoogte boven het opstijgpunt.</translation>
    </message>
    <message>
      <source>Height of the unknown</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Hoogte van het onbekende</translation>
    </message>
    <message>
      <source>Where the surface was not measured, obstacles are taken to be this high.</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Waar het oppervlak niet is gemeten, worden obstakels van deze hoogte aangenomen.</translation>
    </message>
    <message>
      <source>Height of the take-off</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Hoogte van het opstijgpunt</translation>
    </message>
    <message>
      <source>In the project's datum. By default it is read from the surface, or from the nearest building's ground.</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>In het hoogtestelsel van het project. Standaard gelezen uit het oppervlak, of uit het maaiveld van het dichtstbijzijnde pand.</translation>
    </message>
    <message>
      <source>Photo distance</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Fotoafstand</translation>
    </message>
    <message>
      <source>From about how far the buildings are photographed. Up to twice this counts.</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Van ongeveer hoe ver de panden worden gefotografeerd. Tot het dubbele hiervan telt mee.</translation>
    </message>
    <message>
      <source>Field of view</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Beeldhoek</translation>
    </message>
    <message>
      <source>Across the photo's width, not its diagonal.</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Over de breedte van de foto, niet over de diagonaal.</translation>
    </message>
    <message>
      <source>Aspect ratio</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Beeldverhouding</translation>
    </message>
    <message>
      <source>The photo's width divided by its height.</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>De breedte van de foto gedeeld door de hoogte.</translation>
    </message>
    <message>
      <source>Reconstructability</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Reconstrueerbaarheid</translation>
    </message>
    <message>
      <source>What each spot should reach. 1 takes about five good views.</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Wat elke plek moet halen. Voor 1 zijn ongeveer vijf goede foto's nodig.</translation>
    </message>
    <message>
      <source>Most photos per flight</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>Maximaal aantal foto's per vlucht</translation>
    </message>
    <message>
      <source>0 takes as many as are useful.</source>
      <extracomment>the algorithm plan-flight</extracomment>
      <translation>0 neemt er zoveel als nuttig is.</translation>
    </message>
    <message>
      <source>Export models</source>
      <extracomment>the algorithm export</extracomment>
      <translation>Modellen exporteren</translation>
    </message>
    <message>
      <source>Writes a project's buildings as CityJSON, CityJSONSeq, GLB, OBJ or 3D Tiles. A building without a mesh is written as its proxy.</source>
      <extracomment>the algorithm export</extracomment>
      <translation>Schrijft de panden van een project als CityJSON, CityJSONSeq, GLB, OBJ of 3D Tiles. Van een pand zonder mesh wordt de proxy geschreven.</translation>
    </message>
    <message>
      <source>Exported file, or the first of them</source>
      <extracomment>the algorithm export</extracomment>
      <translation>Geëxporteerd bestand, of het eerste ervan</translation>
    </message>
    <message>
      <source>Buildings exported</source>
      <extracomment>the algorithm export</extracomment>
      <translation>Geëxporteerde panden</translation>
    </message>
    <message>
      <source>Export these buildings only. By default: all that are not outdated.</source>
      <extracomment>the algorithm export</extracomment>
      <translation>Exporteer alleen deze panden. Standaard: alle die niet verouderd zijn.</translation>
    </message>
    <message>
      <source>Where the files go. An earlier export is replaced whole.</source>
      <extracomment>the algorithm export</extracomment>
      <translation>Waar de bestanden komen. Een eerdere export wordt in zijn geheel vervangen.</translation>
    </message>
    <message>
      <source>Format</source>
      <extracomment>the algorithm export</extracomment>
      <translation>Indeling</translation>
    </message>
    <message>
      <source>cityjson and cityjsonseq hold every level of detail, with semantic surfaces and attributes. glb and obj are for 3D programs, and 3dtiles is for globes and QGIS.</source>
      <extracomment>the algorithm export</extracomment>
      <translation>cityjson en cityjsonseq bevatten elk detailniveau, met semantische vlakken en attributen. glb en obj zijn voor 3D-programma's, en 3dtiles is voor globes en QGIS.</translation>
    </message>
    <message>
      <source>One file per building</source>
      <extracomment>the algorithm export</extracomment>
      <translation>Eén bestand per pand</translation>
    </message>
    <message>
      <source>Otherwise one file holds them all.</source>
      <extracomment>the algorithm export</extracomment>
      <translation>Anders komen ze allemaal in één bestand.</translation>
    </message>
    <message>
      <source>Textures</source>
      <extracomment>the algorithm export</extracomment>
      <translation>Texturen</translation>
    </message>
    <message>
      <source>Put the photos on the finest model.</source>
      <extracomment>the algorithm export</extracomment>
      <translation>Leg de foto's op het fijnste model.</translation>
    </message>
    <message>
      <source>Local origin</source>
      <extracomment>the algorithm export</extracomment>
      <translation>Lokale oorsprong</translation>
    </message>
    <message>
      <source>For glb and obj: count coordinates from a nearby point, which is written down beside the file. Most 3D programs round map coordinates to centimetres or worse.</source>
      <extracomment>the algorithm export</extracomment>
      <translation>Voor glb en obj: reken coördinaten vanaf een nabijgelegen punt, dat naast het bestand wordt vastgelegd. De meeste 3D-programma's ronden kaartcoördinaten af op centimeters of grover.</translation>
    </message>
    <message>
      <source>polygons is the polygon model, in CityJSON with all its levels. mesh is the triangle mesh, in CityJSON as LoD2 with the proxy as LoD1. auto takes polygons for CityJSON, and the mesh for the other formats.</source>
      <extracomment>the algorithm export</extracomment>
      <translation>polygons is het vlakkenmodel, in CityJSON met al zijn niveaus. mesh is de driehoeksmesh, in CityJSON als LoD2 met de proxy als LoD1. auto neemt polygons voor CityJSON, en de mesh voor de andere formaten.</translation>
    </message>
    <message>
      <source>cityjson</source>
      <extracomment>the algorithm export</extracomment>
      <translation>cityjson</translation>
    </message>
    <message>
      <source>cityjsonseq</source>
      <extracomment>the algorithm export</extracomment>
      <translation>cityjsonseq</translation>
    </message>
    <message>
      <source>glb</source>
      <extracomment>the algorithm export</extracomment>
      <translation>glb</translation>
    </message>
    <message>
      <source>obj</source>
      <extracomment>the algorithm export</extracomment>
      <translation>obj</translation>
    </message>
    <message>
      <source>3dtiles</source>
      <extracomment>the algorithm export</extracomment>
      <translation>3dtiles</translation>
    </message>
    <message>
      <source>polygons</source>
      <extracomment>the algorithm export</extracomment>
      <translation>vlakkenmodel</translation>
    </message>
    <message>
      <source>mesh</source>
      <extracomment>the algorithm export</extracomment>
      <translation>mesh</translation>
    </message>
    <message>
      <source>For 3dtiles: what to add to a height to get the height above the ellipsoid. It is about 43 for NAP, and 0 if the survey's heights are ellipsoidal. Without it a geoid grid is needed.</source>
      <extracomment>the algorithm export</extracomment>
      <translation>Voor 3dtiles: wat bij een hoogte moet worden opgeteld om de hoogte boven de ellipsoïde te krijgen. Dat is ongeveer 43 voor NAP, en 0 als de hoogtes van de opname ellipsoïdisch zijn. Zonder deze waarde is een geoïderaster nodig.</translation>
    </message>
    <message>
      <source>Geoid grid</source>
      <extracomment>the algorithm export</extracomment>
      <translation>Geoïderaster</translation>
    </message>
    <message>
      <source>For 3dtiles: a GeoTIFF or GTX file of geoid heights. By default PROJ's own grids are used.</source>
      <extracomment>the algorithm export</extracomment>
      <translation>Voor 3dtiles: een GeoTIFF- of GTX-bestand met geoïdehoogtes. Standaard worden de rasters van PROJ zelf gebruikt.</translation>
    </message>
    <message>
      <source>Vertical CRS</source>
      <extracomment>the algorithm export</extracomment>
      <translation>Verticaal CRS</translation>
    </message>
    <message>
      <source>What the survey's heights are measured from, such as EPSG:5709 for NAP, if its CRS does not say. CityJSON of polygon models on the Dutch grid states NAP by default; none states nothing.</source>
      <extracomment>the algorithm export</extracomment>
      <translation>Van waaraf de hoogten van de opname zijn gemeten, zoals EPSG:5709 voor NAP, als het CRS dat niet zegt. CityJSON van vlakkenmodellen in RD vermeldt standaard NAP; none vermeldt niets.</translation>
    </message>
    <message>
      <source>Render preview</source>
      <extracomment>the algorithm preview</extracomment>
      <translation>Voorbeeld renderen</translation>
    </message>
    <message>
      <source>Draws a project's models into one picture, from two sides.</source>
      <extracomment>the algorithm preview</extracomment>
      <translation>Tekent de modellen van een project in één afbeelding, van twee kanten.</translation>
    </message>
    <message>
      <source>The PNG file to write.</source>
      <extracomment>the algorithm preview</extracomment>
      <translation>Het PNG-bestand dat wordt geschreven.</translation>
    </message>
    <message>
      <source>Compare with a city model</source>
      <extracomment>the algorithm compare-city-model</extracomment>
      <translation>Vergelijken met een stadsmodel</translation>
    </message>
    <message>
      <source>Gives the difference in height, volume and roof surface between each polygon model and the building with the same id in a city model.</source>
      <extracomment>the algorithm compare-city-model</extracomment>
      <translation>Geeft het verschil in hoogte, inhoud en dakvlak tussen elk vlakkenmodel en het pand met hetzelfde id in een stadsmodel.</translation>
    </message>
    <message>
      <source>Differences</source>
      <extracomment>the algorithm compare-city-model</extracomment>
      <translation>Verschillen</translation>
    </message>
    <message>
      <source>Buildings compared</source>
      <extracomment>the algorithm compare-city-model</extracomment>
      <translation>Vergeleken panden</translation>
    </message>
    <message>
      <source>City model</source>
      <extracomment>the algorithm compare-city-model</extracomment>
      <translation>Stadsmodel</translation>
    </message>
    <message>
      <source>A CityJSON file or sequence, such as a tile of 3DBAG, with the project's ids.</source>
      <extracomment>the algorithm compare-city-model</extracomment>
      <translation>Een CityJSON-bestand of -reeks, zoals een tegel van de 3DBAG, met de id's van het project.</translation>
    </message>
    <message>
      <source>A feature per building: its figures, less those in the city model.</source>
      <extracomment>the algorithm compare-city-model</extracomment>
      <translation>Een object per pand: zijn waarden, min die in het stadsmodel.</translation>
    </message>
    <message>
      <source>Package for a colleague</source>
      <extracomment>the algorithm package</extracomment>
      <translation>Pakket voor een collega</translation>
    </message>
    <message>
      <source>Writes one folder that opens anywhere, without this plugin. It holds a GeoPackage with named columns, the textured models, their ground and the reports. QGIS and qgis_process add the styles, and a QGIS project with a 3D view.</source>
      <extracomment>the algorithm package</extracomment>
      <translation>Schrijft één map die overal opent, zonder deze plug-in. Die bevat een GeoPackage met benoemde kolommen, de modellen met textuur, hun maaiveld en de rapporten. QGIS en qgis_process voegen de stijlen toe, en een QGIS-project met een 3D-weergave.</translation>
    </message>
    <message>
      <source>Package folder</source>
      <extracomment>the algorithm package</extracomment>
      <translation>Pakketmap</translation>
    </message>
    <message>
      <source>Report</source>
      <extracomment>the algorithm package</extracomment>
      <translation>Rapport</translation>
    </message>
    <message>
      <source>Where the files go. An earlier package is replaced whole.</source>
      <extracomment>the algorithm package</extracomment>
      <translation>Waar de bestanden komen. Een eerder pakket wordt in zijn geheel vervangen.</translation>
    </message>
    <message>
      <source>For the ground of the 3D view, where the project folder has no mapped terrain. Without either, that ground runs through the buildings' own.</source>
      <extracomment>the algorithm package</extracomment>
      <translation>Voor het maaiveld van de 3D-weergave, waar de projectmap geen gekarteerd terrein heeft. Zonder beide loopt dat maaiveld door dat van de panden.</translation>
    </message>
    <message>
      <source>Report on a run</source>
      <extracomment>the algorithm report-run</extracomment>
      <translation>Rapport van een berekening</translation>
    </message>
    <message>
      <source>Writes one web page about all buildings of a project: a map, the counts, and the buildings to review first, each linked to its own report.</source>
      <extracomment>the algorithm report-run</extracomment>
      <translation>Schrijft één webpagina over alle panden van een project: een kaart, de aantallen en de panden die u het eerst moet nakijken, elk gekoppeld aan zijn eigen rapport.</translation>
    </message>
    <message>
      <source>Buildings to review</source>
      <extracomment>the algorithm report-run</extracomment>
      <translation>Na te kijken panden</translation>
    </message>
    <message>
      <source>By default report.html in the project folder.</source>
      <extracomment>the algorithm report-run</extracomment>
      <translation>Standaard report.html in de projectmap.</translation>
    </message>
    <message>
      <source>Report on these buildings only. By default: all.</source>
      <extracomment>the algorithm report-run</extracomment>
      <translation>Rapporteer alleen over deze panden. Standaard: alle.</translation>
    </message>
    <message>
      <source>Lay ground for a 3D view</source>
      <extracomment>the algorithm lay-ground</extracomment>
      <translation>Maaiveld voor een 3D-weergave leggen</translation>
    </message>
    <message>
      <source>Writes a terrain without holes on which a project's buildings stand. It is for looking at, not for measuring.</source>
      <extracomment>the algorithm lay-ground</extracomment>
      <translation>Schrijft een terrein zonder gaten waarop de panden van een project staan. Het is om te bekijken, niet om te meten.</translation>
    </message>
    <message>
      <source>The rectangle to cover.</source>
      <extracomment>the algorithm lay-ground</extracomment>
      <translation>De rechthoek die moet worden bedekt.</translation>
    </message>
    <message>
      <source>Publish to PostGIS</source>
      <extracomment>the algorithm publish</extracomment>
      <translation>Naar PostGIS publiceren</translation>
    </message>
    <message>
      <source>Copies a project's result layers to PostGIS, in one transaction. A building that was published before is replaced, and the others stay, so several projects can fill one schema.</source>
      <extracomment>the algorithm publish</extracomment>
      <translation>Kopieert de resultaatlagen van een project in één transactie naar PostGIS. Een eerder gepubliceerd pand wordt vervangen en de andere blijven staan, zodat meerdere projecten één schema kunnen vullen.</translation>
    </message>
    <message>
      <source>Published buildings</source>
      <extracomment>the algorithm publish</extracomment>
      <translation>Gepubliceerde panden</translation>
    </message>
    <message>
      <source>Publish these buildings only. By default: all that are not outdated.</source>
      <extracomment>the algorithm publish</extracomment>
      <translation>Publiceer alleen deze panden. Standaard: alle die niet verouderd zijn.</translation>
    </message>
    <message>
      <source>Inspect photos of a building</source>
      <extracomment>the algorithm inspect-photos</extracomment>
      <translation>Foto's van een pand inspecteren</translation>
    </message>
    <message>
      <source>Cuts a small picture of one building from each photo that shows it, and lists where its footprint falls in each. The project folder is only read, and need not exist. Where it has masks, importance maps, a cloud and a model, these become overlays. The photo inspector shows the result.</source>
      <extracomment>the algorithm inspect-photos</extracomment>
      <translation>Snijdt uit elke foto die een pand toont een klein beeld van dat pand, en somt op waar de pandcontour in elk beeld valt. De projectmap wordt alleen gelezen en hoeft niet te bestaan. Maskers, belangkaarten, een puntenwolk en een model daarin worden overlays. De foto-inspectie toont het resultaat.</translation>
    </message>
    <message>
      <source>Picture folder</source>
      <extracomment>the algorithm inspect-photos</extracomment>
      <translation>Map voor afbeeldingen</translation>
    </message>
    <message>
      <source>List of pictures</source>
      <extracomment>the algorithm inspect-photos</extracomment>
      <translation>Lijst van afbeeldingen</translation>
    </message>
    <message>
      <source>Where the pictures go. Those that are still right are not made again.</source>
      <extracomment>the algorithm inspect-photos</extracomment>
      <translation>Waar de afbeeldingen komen. Afbeeldingen die nog kloppen, worden niet opnieuw gemaakt.</translation>
    </message>
    <message>
      <source>Photos to start with</source>
      <extracomment>the algorithm inspect-photos</extracomment>
      <translation>Foto's om mee te beginnen</translation>
    </message>
    <message>
      <source>The pictures of these photos are made first.</source>
      <extracomment>the algorithm inspect-photos</extracomment>
      <translation>De afbeeldingen van deze foto's worden het eerst gemaakt.</translation>
    </message>
    <message>
      <source>Outline to compare</source>
      <extracomment>the algorithm inspect-photos</extracomment>
      <translation>Contour ter vergelijking</translation>
    </message>
    <message>
      <source>A second outline, which is projected like the footprint.</source>
      <extracomment>the algorithm inspect-photos</extracomment>
      <translation>Een tweede contour, die net als de pandcontour wordt geprojecteerd.</translation>
    </message>
    <message>
      <source>Wider view</source>
      <extracomment>the algorithm inspect-photos</extracomment>
      <translation>Ruimer beeld</translation>
    </message>
    <message>
      <source>The pictures show more of the surroundings.</source>
      <extracomment>the algorithm inspect-photos</extracomment>
      <translation>De beelden tonen meer van de omgeving.</translation>
    </message>
    <message>
      <source>Ground height</source>
      <extracomment>the algorithm inspect-photos</extracomment>
      <translation>Maaiveldhoogte</translation>
    </message>
    <message>
      <source>For a building whose layer and project have none.</source>
      <extracomment>the algorithm inspect-photos</extracomment>
      <translation>Voor een pand waarvan de laag en het project er geen hebben.</translation>
    </message>
    <message>
      <source>Roof height</source>
      <extracomment>the algorithm inspect-photos</extracomment>
      <translation>Dakhoogte</translation>
    </message>
    <message>
      <source>Index dense clouds</source>
      <extracomment>the algorithm index-clouds</extracomment>
      <translation>Dichte puntenwolken indexeren</translation>
    </message>
    <message>
      <source>Writes each dense cloud again as Entwine Point Tiles, in dense.ept beside it. QGIS draws these even where it cannot open a LAZ file.</source>
      <extracomment>the algorithm index-clouds</extracomment>
      <translation>Schrijft elke dichte puntenwolk nogmaals weg als Entwine Point Tiles, in dense.ept ernaast. QGIS tekent die ook waar het geen LAZ-bestand kan openen.</translation>
    </message>
    <message>
      <source>Clouds</source>
      <extracomment>the algorithm index-clouds</extracomment>
      <translation>Puntenwolken</translation>
    </message>
    <message>
      <source>Draw masks</source>
      <extracomment>the algorithm mask-pictures</extracomment>
      <translation>Maskers tekenen</translation>
    </message>
    <message>
      <source>Draws each building cut out of its crops, the crops with their mask and prompt, and the whole photos with all their masks.</source>
      <extracomment>the algorithm mask-pictures</extracomment>
      <translation>Tekent elk pand losgeknipt uit zijn uitsneden, de uitsneden met hun masker en prompt, en de hele foto's met al hun maskers.</translation>
    </message>
    <message>
      <source>Where the pictures go.</source>
      <extracomment>the algorithm mask-pictures</extracomment>
      <translation>Waar de afbeeldingen komen.</translation>
    </message>
    <message>
      <source>Compare meshes</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Meshes vergelijken</translation>
    </message>
    <message>
      <source>Measures how far a mesh lies from a reference, after aligning it if you ask, and colours it by its error.</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Meet hoe ver een mesh van een referentie ligt, desgewenst na uitlijning, en kleurt hem naar zijn afwijking.</translation>
    </message>
    <message>
      <source>Mesh coloured by error</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Mesh gekleurd naar afwijking</translation>
    </message>
    <message>
      <source>Mean distance</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Gemiddelde afstand</translation>
    </message>
    <message>
      <source>Median distance</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Mediane afstand</translation>
    </message>
    <message>
      <source>Hausdorff distance</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Hausdorff-afstand</translation>
    </message>
    <message>
      <source>Precision</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Precisie</translation>
    </message>
    <message>
      <source>Recall</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Recall</translation>
    </message>
    <message>
      <source>F1</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>F1</translation>
    </message>
    <message>
      <source>Error at 90%</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Afwijking bij 90%</translation>
    </message>
    <message>
      <source>Error at 95%</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Afwijking bij 95%</translation>
    </message>
    <message>
      <source>Completeness</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Volledigheid</translation>
    </message>
    <message>
      <source>The mesh to judge: PLY, OBJ, OFF, STL or glTF.</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>De te beoordelen mesh: PLY, OBJ, OFF, STL of glTF.</translation>
    </message>
    <message>
      <source>Reference mesh</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Referentiemesh</translation>
    </message>
    <message>
      <source>The mesh that counts as true, in metres.</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>De mesh die als waarheid geldt, in meters.</translation>
    </message>
    <message>
      <source>The PLY file to write.</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Het PLY-bestand dat wordt geschreven.</translation>
    </message>
    <message>
      <source>The JSON file to write. By default it goes beside the coloured mesh.</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Het JSON-bestand dat wordt geschreven. Standaard komt het naast de gekleurde mesh.</translation>
    </message>
    <message>
      <source>Colour range</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Kleurbereik</translation>
    </message>
    <message>
      <source>The error that is drawn yellow. 0 takes twice the tolerance.</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>De afwijking die geel wordt getekend. 0 neemt twee keer de tolerantie.</translation>
    </message>
    <message>
      <source>Tolerance</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Tolerantie</translation>
    </message>
    <message>
      <source>Surfaces this close count as agreeing, for precision, recall and F1.</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Oppervlakken die zo dicht bij elkaar liggen, gelden als overeenstemmend, voor precisie, recall en F1.</translation>
    </message>
    <message>
      <source>Exclude the underside</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Onderkant uitsluiten</translation>
    </message>
    <message>
      <source>Leave out the floor or bulge that closes each mesh from below.</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Laat de vloer of uitstulping weg die elke mesh van onderen sluit.</translation>
    </message>
    <message>
      <source>Completeness distance</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Afstand voor volledigheid</translation>
    </message>
    <message>
      <source>The reference counts as covered within this distance.</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Binnen deze afstand geldt de referentie als gedekt.</translation>
    </message>
    <message>
      <source>Surface samples</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Steekproefpunten</translation>
    </message>
    <message>
      <source>Points drawn on each surface.</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Punten die op elk oppervlak worden getrokken.</translation>
    </message>
    <message>
      <source>Automatic alignment</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Automatische uitlijning</translation>
    </message>
    <message>
      <source>refine: improve a pose that is nearly right. search: find it from any pose.</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>refine: verbeter een ligging die bijna klopt. search: vind haar vanuit elke ligging.</translation>
    </message>
    <message>
      <source>Point pairs</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Puntparen</translation>
    </message>
    <message>
      <source>Aligns the mesh by three or more points: a table with the columns x, y, z, ref_x, ref_y, ref_z.</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Lijnt de mesh uit op drie of meer punten: een tabel met de kolommen x, y, z, ref_x, ref_y, ref_z.</translation>
    </message>
    <message>
      <source>Fit the scale</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Schaal aanpassen</translation>
    </message>
    <message>
      <source>Let the alignment resize the mesh.</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>Laat de uitlijning de mesh vergroten of verkleinen.</translation>
    </message>
    <message>
      <source>refine</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>verfijnen</translation>
    </message>
    <message>
      <source>search</source>
      <extracomment>the algorithm compare-meshes</extracomment>
      <translation>zoeken</translation>
    </message>
    <message>
      <source>Point features</source>
      <extracomment>the algorithm point-features</extracomment>
      <translation>Puntkenmerken</translation>
    </message>
    <message>
      <source>Adds curvature, curvature entropy, an edge index and a density index to every point of a cloud.</source>
      <extracomment>the algorithm point-features</extracomment>
      <translation>Voegt aan elk punt van een puntenwolk kromming, krommingsentropie, een randindex en een dichtheidsindex toe.</translation>
    </message>
    <message>
      <source>Cloud with features</source>
      <extracomment>the algorithm point-features</extracomment>
      <translation>Puntenwolk met kenmerken</translation>
    </message>
    <message>
      <source>Points</source>
      <extracomment>the algorithm point-features</extracomment>
      <translation>Punten</translation>
    </message>
    <message>
      <source>A LAS, LAZ or PLY file.</source>
      <extracomment>the algorithm point-features</extracomment>
      <translation>Een LAS-, LAZ- of PLY-bestand.</translation>
    </message>
    <message>
      <source>The LAZ or LAS file to write.</source>
      <extracomment>the algorithm point-features</extracomment>
      <translation>Het LAZ- of LAS-bestand dat wordt geschreven.</translation>
    </message>
    <message>
      <source>Neighbours</source>
      <extracomment>the algorithm point-features</extracomment>
      <translation>Buren</translation>
    </message>
    <message>
      <source>The nearest points that each point is compared with.</source>
      <extracomment>the algorithm point-features</extracomment>
      <translation>De dichtstbijzijnde punten waarmee elk punt wordt vergeleken.</translation>
    </message>
    <message>
      <source>Sweep settings</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Instellingen doorrekenen</translation>
    </message>
    <message>
      <source>Matches and meshes a project's buildings again with other importance methods and Poisson settings, and compares each run with the unmasked one. The project is not changed.</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Maakt de puntenwolken en meshes van een project opnieuw met andere methoden voor belang en andere Poisson-instellingen, en vergelijkt elke berekening met die zonder masker. Het project verandert niet.</translation>
    </message>
    <message>
      <source>Table</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Tabel</translation>
    </message>
    <message>
      <source>Sweep</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Doorrekening</translation>
    </message>
    <message>
      <source>Runs</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Berekeningen</translation>
    </message>
    <message>
      <source>Runs that failed</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Mislukte berekeningen</translation>
    </message>
    <message>
      <source>Each is matched once a run. By default: those that were linked last.</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Elk wordt één keer per berekening gematcht. Standaard: de panden die het laatst zijn gekoppeld.</translation>
    </message>
    <message>
      <source>The GeoPackage to write, with a row a run.</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Het GeoPackage dat wordt geschreven, met één rij per berekening.</translation>
    </message>
    <message>
      <source>The HTML file to write. By default it goes beside the table.</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Het HTML-bestand dat wordt geschreven. Standaard komt het naast de tabel.</translation>
    </message>
    <message>
      <source>Keep the meshes</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Meshes bewaren</translation>
    </message>
    <message>
      <source>Save each run's mesh in a folder beside the table.</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Bewaar de mesh van elke berekening in een map naast de tabel.</translation>
    </message>
    <message>
      <source>Importance methods</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Methoden voor belang</translation>
    </message>
    <message>
      <source>Any of canny, sam-entropy, sam-edges, blend, or none. By default all, but those of SAM only if there is a checkpoint.</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Een of meer van canny, sam-entropy, sam-edges en blend, of none. Standaard alle, maar die van SAM alleen als er een checkpoint is.</translation>
    </message>
    <message>
      <source>Thresholds</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Drempels</translation>
    </message>
    <message>
      <source>From 0 to 1. Without these or shares: 0.5, 0.7, 0.9.</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Van 0 tot 1. Zonder drempels of aandelen: 0.5, 0.7, 0.9.</translation>
    </message>
    <message>
      <source>Shares to keep</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Te behouden aandelen</translation>
    </message>
    <message>
      <source>From 0.01 to 1. Without these or thresholds: 0.2, 0.4, 0.6.</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Van 0.01 tot 1. Zonder aandelen of drempels: 0.2, 0.4, 0.6.</translation>
    </message>
    <message>
      <source>Poisson depths</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Poisson-diepten</translation>
    </message>
    <message>
      <source>Tried on the unmasked cloud.</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Worden geprobeerd op de puntenwolk zonder masker.</translation>
    </message>
    <message>
      <source>Poisson minimum samples to try</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Te proberen minimale aantallen punten voor Poisson</translation>
    </message>
    <message>
      <source>Poisson interpolation weights</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Interpolatiegewichten voor Poisson</translation>
    </message>
    <message>
      <source>Sparse statistics</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Statistieken van verbindingspunten</translation>
    </message>
    <message>
      <source>Also find tie points in the thresholded images of each run.</source>
      <extracomment>the algorithm sweep</extracomment>
      <translation>Zoek ook verbindingspunten in de gedrempelde beelden van elke berekening.</translation>
    </message>
    <message>
      <source>Download SAM checkpoint</source>
      <extracomment>the algorithm download-checkpoint</extracomment>
      <translation>SAM-checkpoint downloaden</translation>
    </message>
    <message>
      <source>Downloads a model's weights from its publisher, and verifies their checksum.</source>
      <extracomment>the algorithm download-checkpoint</extracomment>
      <translation>Downloadt de gewichten van een model bij de uitgever en verifieert hun controlesom.</translation>
    </message>
    <message>
      <source>The file to write.</source>
      <extracomment>the algorithm download-checkpoint</extracomment>
      <translation>Het bestand dat wordt geschreven.</translation>
    </message>
    <message>
      <source>sam2_tiny and mobile_sam suit a CPU. The ViTs want a GPU; vit_h is the largest.</source>
      <extracomment>the algorithm download-checkpoint</extracomment>
      <translation>sam2_tiny en mobile_sam zijn geschikt voor een CPU. De ViT's vragen een GPU; vit_h is de grootste.</translation>
    </message>
    <message>
      <source>mobile_sam</source>
      <extracomment>the algorithm download-checkpoint</extracomment>
      <translation>mobile_sam</translation>
    </message>
    <message>
      <source>vit_b</source>
      <extracomment>the algorithm download-checkpoint</extracomment>
      <translation>vit_b</translation>
    </message>
    <message>
      <source>vit_l</source>
      <extracomment>the algorithm download-checkpoint</extracomment>
      <translation>vit_l</translation>
    </message>
    <message>
      <source>vit_h</source>
      <extracomment>the algorithm download-checkpoint</extracomment>
      <translation>vit_h</translation>
    </message>
    <message>
      <source>sam2_tiny</source>
      <extracomment>the algorithm download-checkpoint</extracomment>
      <translation>sam2_tiny</translation>
    </message>
    <message>
      <source>Building id</source>
      <extracomment>the column id</extracomment>
      <translation>Pand-id</translation>
    </message>
    <message>
      <source>Reason</source>
      <extracomment>the column reason</extracomment>
      <translation>Reden</translation>
    </message>
    <message>
      <source>Review</source>
      <extracomment>the column review</extracomment>
      <translation>Na te kijken</translation>
    </message>
    <message>
      <source>Ground level</source>
      <extracomment>the column ground_z</extracomment>
      <translation>Maaiveldhoogte</translation>
    </message>
    <message>
      <source>Level of the highest point</source>
      <extracomment>the column roof_z</extracomment>
      <translation>Peil van het hoogste punt</translation>
    </message>
    <message>
      <source>Ridge height</source>
      <extracomment>the column ridge_height_m</extracomment>
      <translation>Nokhoogte</translation>
    </message>
    <message>
      <source>Gutter height</source>
      <extracomment>the column eave_height_m</extracomment>
      <translation>Goothoogte</translation>
    </message>
    <message>
      <source>Volume</source>
      <extracomment>the column volume_m3</extracomment>
      <translation>Inhoud</translation>
    </message>
    <message>
      <source>Roof area</source>
      <extracomment>the column roof_area_m2</extracomment>
      <translation>Dakoppervlakte</translation>
    </message>
    <message>
      <source>Wall area</source>
      <extracomment>the column wall_area_m2</extracomment>
      <translation>Geveloppervlakte</translation>
    </message>
    <message>
      <source>Party wall area</source>
      <extracomment>the column shared_wall_m2</extracomment>
      <translation>Oppervlakte scheidingsmuren</translation>
    </message>
    <message>
      <source>Ground area</source>
      <extracomment>the column ground_area_m2</extracomment>
      <translation>Grondoppervlakte</translation>
    </message>
    <message>
      <source>Roof type</source>
      <extracomment>the column roof_type</extracomment>
      <translation>Daktype</translation>
    </message>
    <message>
      <source>Level of detail</source>
      <extracomment>the column lod</extracomment>
      <translation>Detailniveau</translation>
    </message>
    <message>
      <source>Why the level is lower</source>
      <extracomment>the column lod_reason</extracomment>
      <translation>Waarom het niveau lager is</translation>
    </message>
    <message>
      <source>Polygons</source>
      <extracomment>the column polygons</extracomment>
      <translation>Vlakken</translation>
    </message>
    <message>
      <source>RMS distance of the cloud to the polygons</source>
      <extracomment>the column rmse_m</extracomment>
      <translation>RMS-afstand van de puntenwolk tot de vlakken</translation>
    </message>
    <message>
      <source>Photos that show it</source>
      <extracomment>the column photos_linked</extracomment>
      <translation>Foto's die het tonen</translation>
    </message>
    <message>
      <source>Photos used</source>
      <extracomment>the column photos_used</extracomment>
      <translation>Gebruikte foto's</translation>
    </message>
    <message>
      <source>Ground sample distance</source>
      <extracomment>the column gsd_m</extracomment>
      <translation>Grondresolutie</translation>
    </message>
    <message>
      <source>Reprojection error</source>
      <extracomment>the column reprojection_px</extracomment>
      <translation>Herprojectiefout</translation>
    </message>
    <message>
      <source>Dense points</source>
      <extracomment>the column dense_points</extracomment>
      <translation>Punten in de dichte puntenwolk</translation>
    </message>
    <message>
      <source>Share seen</source>
      <extracomment>the column seen_share</extracomment>
      <translation>Aandeel gezien</translation>
    </message>
    <message>
      <source>Share with a texture</source>
      <extracomment>the column textured_share</extracomment>
      <translation>Aandeel met textuur</translation>
    </message>
    <message>
      <source>Distance of the cloud to the mesh</source>
      <extracomment>the column mesh_residual_m</extracomment>
      <translation>Afstand van de puntenwolk tot de mesh</translation>
    </message>
    <message>
      <source>Computing time</source>
      <extracomment>the column seconds</extracomment>
      <translation>Rekentijd</translation>
    </message>
    <message>
      <source>Folder</source>
      <extracomment>the column folder</extracomment>
      <translation>Map</translation>
    </message>
    <message>
      <source>Slope</source>
      <extracomment>the column slope_deg</extracomment>
      <translation>Helling</translation>
    </message>
    <message>
      <source>Azimuth</source>
      <extracomment>the column azimuth_deg</extracomment>
      <translation>Azimut</translation>
    </message>
    <message>
      <source>Level of the lowest point</source>
      <extracomment>the column min_z</extracomment>
      <translation>Peil van het laagste punt</translation>
    </message>
    <message>
      <source>Share that is party wall</source>
      <extracomment>the column shared_share</extracomment>
      <translation>Aandeel scheidingsmuur</translation>
    </message>
    <message>
      <source>Planar</source>
      <extracomment>the column planar</extracomment>
      <translation>Plat</translation>
    </message>
    <message>
      <source>Note</source>
      <extracomment>the column note</extracomment>
      <translation>Notitie</translation>
    </message>
    <message>
      <source>Area added</source>
      <extracomment>the column gained_m2</extracomment>
      <translation>Bijgebouwde oppervlakte</translation>
    </message>
    <message>
      <source>Area removed</source>
      <extracomment>the column lost_m2</extracomment>
      <translation>Gesloopte oppervlakte</translation>
    </message>
    <message>
      <source>Shift</source>
      <extracomment>the column shift_m</extracomment>
      <translation>Verschuiving</translation>
    </message>
    <message>
      <source>Shift to the east</source>
      <extracomment>the column shift_east</extracomment>
      <translation>Verschuiving naar het oosten</translation>
    </message>
    <message>
      <source>Shift to the north</source>
      <extracomment>the column shift_north</extracomment>
      <translation>Verschuiving naar het noorden</translation>
    </message>
    <message>
      <source>Photo</source>
      <extracomment>the column photo</extracomment>
      <translation>Foto</translation>
    </message>
    <message>
      <source>The output {0} must end in {1}.</source>
      <extracomment>core/formats/base/destination.py</extracomment>
      <translation>De uitvoer {0} moet eindigen op {1}.</translation>
    </message>
    <message>
      <source>The output {0} is also an input, and would be overwritten.</source>
      <extracomment>core/formats/base/destination.py</extracomment>
      <translation>De uitvoer {0} is ook invoer, en zou worden overschreven.</translation>
    </message>
    <message>
      <source>Choose another name.</source>
      <extracomment>core/formats/base/destination.py</extracomment>
      <translation>Kies een andere naam.</translation>
    </message>
    <message>
      <source>The results would overwrite {0}, which is not an earlier result of this command.</source>
      <extracomment>core/formats/base/destination.py</extracomment>
      <translation>De resultaten zouden {0} overschrijven, en dat is geen eerder resultaat van deze opdracht.</translation>
    </message>
    <message>
      <source>Move it, or choose another place for the results.</source>
      <extracomment>core/formats/base/destination.py</extracomment>
      <translation>Verplaats het, of kies een andere plek voor de resultaten.</translation>
    </message>
    <message>
      <source>The output {0} is a folder.</source>
      <extracomment>core/formats/base/destination.py</extracomment>
      <translation>De uitvoer {0} is een map.</translation>
    </message>
    <message>
      <source>Give the name of a file.</source>
      <extracomment>core/formats/base/destination.py</extracomment>
      <translation>Geef de naam van een bestand.</translation>
    </message>
    <message>
      <source>The output {0} cannot be written: {1} is a file.</source>
      <extracomment>core/formats/base/destination.py</extracomment>
      <translation>De uitvoer {0} kan niet worden geschreven: {1} is een bestand.</translation>
    </message>
    <message>
      <source>Choose another folder.</source>
      <extracomment>core/stages/results/package.py</extracomment>
      <translation>Kies een andere map.</translation>
    </message>
    <message>
      <source>{0} is damaged, or not a picture.</source>
      <extracomment>core/formats/images/mask_files.py</extracomment>
      <translation>{0} is beschadigd, of geen afbeelding.</translation>
    </message>
    <message>
      <source>Save it again as a PNG.</source>
      <extracomment>core/formats/images/mask_files.py</extracomment>
      <translation>Sla het opnieuw op als PNG.</translation>
    </message>
    <message>
      <source>{0} is {1} x {2} pixels, and its photo {3} x {4}.</source>
      <extracomment>core/formats/images/mask_files.py</extracomment>
      <translation>{0} is {1} x {2} pixels, en de foto {3} x {4}.</translation>
    </message>
    <message>
      <source>Give it the shape of the whole photo.</source>
      <extracomment>core/formats/images/mask_files.py</extracomment>
      <translation>Geef het de vorm van de hele foto.</translation>
    </message>
    <message>
      <source>Copy it again from the delivery.</source>
      <extracomment>core/formats/images/photos.py</extracomment>
      <translation>Kopieer het opnieuw uit de levering.</translation>
    </message>
    <message>
      <source>{0} is truncated or damaged: part of the picture is missing.</source>
      <extracomment>core/formats/images/photos.py</extracomment>
      <translation>{0} is afgebroken of beschadigd: een deel van het beeld ontbreekt.</translation>
    </message>
    <message>
      <source>{0} is missing.</source>
      <extracomment>core/formats/images/photos.py</extracomment>
      <translation>{0} ontbreekt.</translation>
    </message>
    <message>
      <source>Run the stage that writes it again.</source>
      <extracomment>core/formats/images/photos.py</extracomment>
      <translation>Voer de stap die het schrijft opnieuw uit.</translation>
    </message>
    <message>
      <source>{0} is damaged.</source>
      <extracomment>core/formats/images/photos.py</extracomment>
      <translation>{0} is beschadigd.</translation>
    </message>
    <message>
      <source>{0} is {1} x {2} pixels, and the limit is {3} megapixels.</source>
      <extracomment>core/formats/images/photos.py</extracomment>
      <translation>{0} is {1} x {2} pixels, en de grens is {3} megapixels.</translation>
    </message>
    <message>
      <source>Give the frames as they were taken, not a mosaic.</source>
      <extracomment>core/formats/images/photos.py</extracomment>
      <translation>Geef de foto's zoals ze zijn genomen, geen mozaïek.</translation>
    </message>
    <message>
      <source>Convert it, or copy it again.</source>
      <extracomment>core/formats/images/photos.py</extracomment>
      <translation>Converteer het, of kopieer het opnieuw.</translation>
    </message>
    <message>
      <source>{0} has {1} pixels.</source>
      <extracomment>core/formats/images/photos.py</extracomment>
      <translation>{0} heeft pixels van het type {1}.</translation>
    </message>
    <message>
      <source>Save it with 8 or 16 bits a band.</source>
      <extracomment>core/formats/images/photos.py</extracomment>
      <translation>Sla het op met 8 of 16 bits per band.</translation>
    </message>
    <message>
      <source>Width and height are swapped, so it was rotated: use the photo as the camera recorded it.</source>
      <extracomment>core/formats/images/photos.py</extracomment>
      <translation>Breedte en hoogte zijn verwisseld, dus de foto is gedraaid: gebruik hem zoals de camera hem opnam.</translation>
    </message>
    <message>
      <source>Use the photo that was oriented, or give its camera this size in the orientation.</source>
      <extracomment>core/formats/images/photos.py</extracomment>
      <translation>Gebruik de foto die is georiënteerd, of geef de camera deze afmetingen in de oriëntering.</translation>
    </message>
    <message>
      <source>{0} is {1} x {2} pixels, but its camera is {3} x {4}.</source>
      <extracomment>core/formats/images/photos.py</extracomment>
      <translation>{0} is {1} x {2} pixels, maar de camera is {3} x {4}.</translation>
    </message>
    <message>
      <source>{0} is truncated: the JPEG stops before its end.</source>
      <extracomment>core/formats/images/photos.py</extracomment>
      <translation>{0} is afgebroken: de JPEG stopt voor het einde.</translation>
    </message>
    <message>
      <source>{0} is truncated or damaged ({1}).</source>
      <extracomment>core/formats/images/photos.py</extracomment>
      <translation>{0} is afgebroken of beschadigd ({1}).</translation>
    </message>
    <message>
      <source>Put it back, or import the survey again from where the photos are now.</source>
      <extracomment>core/formats/images/photos.py</extracomment>
      <translation>Zet het terug, of importeer de opname opnieuw vanaf de plek waar de foto's nu staan.</translation>
    </message>
    <message>
      <source>{0} cannot be read: {1}.</source>
      <extracomment>core/formats/images/photos.py</extracomment>
      <translation>{0} kan niet worden gelezen: {1}.</translation>
    </message>
    <message>
      <source>Check its permissions and its drive.</source>
      <extracomment>core/formats/images/photos.py</extracomment>
      <translation>Controleer de rechten en de schijf.</translation>
    </message>
    <message>
      <source>{0} does not state its CRS.</source>
      <extracomment>core/formats/poses/map_frame.py</extracomment>
      <translation>{0} vermeldt zijn CRS niet.</translation>
    </message>
    <message>
      <source>Give the one that it is in with --crs, such as EPSG:28992.</source>
      <extracomment>core/formats/poses/map_frame.py</extracomment>
      <translation>Geef het op bij --crs, zoals EPSG:28992.</translation>
    </message>
    <message>
      <source>{0} is in {1}, and is converted to {2}.</source>
      <extracomment>core/formats/poses/map_frame.py</extracomment>
      <translation>{0} is in {1}, en wordt omgerekend naar {2}.</translation>
    </message>
    <message>
      <source>Heights keep their datum.</source>
      <extracomment>core/formats/poses/map_frame.py</extracomment>
      <translation>De hoogten houden hun referentievlak.</translation>
    </message>
    <message>
      <source>The heights of {0} are {1}, and are not converted to {2}.</source>
      <extracomment>core/formats/poses/map_frame.py</extracomment>
      <translation>De hoogten van {0} zijn {1}, en worden niet omgerekend naar {2}.</translation>
    </message>
    <message>
      <source>Give the difference as --height-offset.</source>
      <extracomment>core/formats/poses/map_frame.py</extracomment>
      <translation>Geef het verschil op bij --height-offset.</translation>
    </message>
    <message>
      <source>The coordinates of {0} are not in {1}.</source>
      <extracomment>core/formats/poses/map_frame.py</extracomment>
      <translation>De coördinaten van {0} zijn niet in {1}.</translation>
    </message>
    <message>
      <source>Correct the CRS.</source>
      <extracomment>core/formats/poses/map_frame.py</extracomment>
      <translation>Verbeter het CRS.</translation>
    </message>
    <message>
      <source>{0} has the unknown CRS {1}.</source>
      <extracomment>core/formats/poses/map_frame.py</extracomment>
      <translation>{0} heeft het onbekende CRS {1}.</translation>
    </message>
    <message>
      <source>Export it in another.</source>
      <extracomment>core/formats/poses/map_frame.py</extracomment>
      <translation>Exporteer het in een ander.</translation>
    </message>
    <message>
      <source>Give the local projected CRS with --crs, or leave that out.</source>
      <extracomment>core/formats/poses/map_frame.py</extracomment>
      <translation>Geef het plaatselijke geprojecteerde CRS op bij --crs, of laat dat leeg.</translation>
    </message>
    <message>
      <source>Choose another with --crs.</source>
      <extracomment>core/formats/poses/map_frame.py</extracomment>
      <translation>Kies een ander bij --crs.</translation>
    </message>
    <message>
      <source>The positions of {0}, in {1}, have no place in {2}.</source>
      <extracomment>core/formats/poses/map_frame.py</extracomment>
      <translation>De posities van {0}, in {1}, hebben geen plaats in {2}.</translation>
    </message>
    <message>
      <source>The register lists it as {0}.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>In de registratie heeft het de status {0}.</translation>
    </message>
    <message>
      <source>The footprints have {0} in its place.</source>
      <extracomment>core/formats/vector/census.py</extracomment>
      <translation>De pandcontouren hebben {0} op deze plek.</translation>
    </message>
    <message>
      <source>It is no longer in the footprints.</source>
      <extracomment>core/formats/vector/census.py</extracomment>
      <translation>Het staat niet meer in de pandcontouren.</translation>
    </message>
    <message>
      <source>Layer {0} of {1} has no features.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>Laag {0} van {1} heeft geen objecten.</translation>
    </message>
    <message>
      <source>Choose some buildings.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>Kies enkele panden.</translation>
    </message>
    <message>
      <source>Use --any-status to try it anyway.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>Gebruik --any-status om het toch te proberen.</translation>
    </message>
    <message>
      <source>{0} heights are taken from 3DBAG's field {1}.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>De hoogten ({0}) komen uit het 3DBAG-veld {1}.</translation>
    </message>
    <message>
      <source>The CRS of {0} counts heights in units of {1} m.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>Het CRS van {0} rekent hoogten in eenheden van {1} m.</translation>
    </message>
    <message>
      <source>They are converted to metres.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>Ze worden naar meters omgerekend.</translation>
    </message>
    <message>
      <source>{0} is in feet, but its heights are read as metres.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>{0} is in voeten, maar de hoogten worden als meters gelezen.</translation>
    </message>
    <message>
      <source>Convert them if they are feet too.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>Reken ze om als het ook voeten zijn.</translation>
    </message>
    <message>
      <source>Roof heights are taken from 3DBAG's field {0} in the layer {1}.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>De dakhoogten komen uit het 3DBAG-veld {0} in de laag {1}.</translation>
    </message>
    <message>
      <source>{0} lists buildings that do not stand ({1}), which are left out: {2}.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>{0} bevat panden die er niet staan ({1}), en die worden weggelaten: {2}.</translation>
    </message>
    <message>
      <source>Use --any-status to take them too.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>Gebruik --any-status om ze ook mee te nemen.</translation>
    </message>
    <message>
      <source>Every chosen building of {0} touches another.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>Elk gekozen pand van {0} raakt een ander.</translation>
    </message>
    <message>
      <source>Leave out --detached.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>Schakel --detached uit.</translation>
    </message>
    <message>
      <source>{0} has no building {1}.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>{0} heeft geen pand {1}.</translation>
    </message>
    <message>
      <source>Its ids, from {0}: {1}.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>De id's, uit {0}: {1}.</translation>
    </message>
    <message>
      <source>{0}: {1} of building {2} is {3}.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>{0}: {1} van pand {2} is {3}.</translation>
    </message>
    <message>
      <source>Choose a field of heights in metres.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>Kies een veld met hoogten in meters.</translation>
    </message>
    <message>
      <source>The footprints' attributes are left out of exports.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>De attributen van de pandcontouren worden weggelaten uit exports.</translation>
    </message>
    <message>
      <source>Features that share an id are joined where they touch: {0}.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>Objecten met hetzelfde id worden samengevoegd waar ze elkaar raken: {0}.</translation>
    </message>
    <message>
      <source>{0} features that lie apart share this id.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>{0} objecten die los van elkaar liggen, delen dit id.</translation>
    </message>
    <message>
      <source>Choose an id field without duplicates.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>Kies een id-veld zonder dubbele waarden.</translation>
    </message>
    <message>
      <source>The roof height is ignored where it is not above the ground height: {0}.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>De dakhoogte wordt genegeerd waar die niet boven de maaiveldhoogte ligt: {0}.</translation>
    </message>
    <message>
      <source>Both are measured from the datum.</source>
      <extracomment>core/formats/vector/footprints.py</extracomment>
      <translation>Beide worden gemeten vanaf het referentievlak, zoals het NAP.</translation>
    </message>
    <message>
      <source>Its feature has no geometry that can be read.</source>
      <extracomment>core/formats/vector/outline.py</extracomment>
      <translation>Het object heeft geen leesbare geometrie.</translation>
    </message>
    <message>
      <source>Draw its outline.</source>
      <extracomment>core/formats/vector/outline.py</extracomment>
      <translation>Teken de contour.</translation>
    </message>
    <message>
      <source>Its feature has no geometry.</source>
      <extracomment>core/formats/vector/outline.py</extracomment>
      <translation>Het object heeft geen geometrie.</translation>
    </message>
    <message>
      <source>Its outline has no place in the survey's CRS.</source>
      <extracomment>core/formats/vector/outline.py</extracomment>
      <translation>De contour heeft geen plaats in het CRS van de opname.</translation>
    </message>
    <message>
      <source>Check the CRS of its layer.</source>
      <extracomment>core/formats/vector/outline.py</extracomment>
      <translation>Controleer het CRS van de laag.</translation>
    </message>
    <message>
      <source>Its geometry is a {0}, not a polygon.</source>
      <extracomment>core/formats/vector/outline.py</extracomment>
      <translation>De geometrie is een {0}, geen polygoon.</translation>
    </message>
    <message>
      <source>Give the building's outline.</source>
      <extracomment>core/formats/vector/outline.py</extracomment>
      <translation>Geef de contour van het pand.</translation>
    </message>
    <message>
      <source>Its outline cannot be repaired.</source>
      <extracomment>core/formats/vector/outline.py</extracomment>
      <translation>De contour kan niet worden hersteld.</translation>
    </message>
    <message>
      <source>Draw it again.</source>
      <extracomment>core/formats/vector/outline.py</extracomment>
      <translation>Teken hem opnieuw.</translation>
    </message>
    <message>
      <source>Its outline encloses no area.</source>
      <extracomment>core/formats/vector/outline.py</extracomment>
      <translation>De contour omsluit geen oppervlakte.</translation>
    </message>
    <message>
      <source>Its geometry is a {0} that encloses nothing.</source>
      <extracomment>core/formats/vector/outline.py</extracomment>
      <translation>De geometrie is een {0} die niets omsluit.</translation>
    </message>
    <message>
      <source>Close it, or give the building's outline.</source>
      <extracomment>core/formats/vector/outline.py</extracomment>
      <translation>Sluit die, of geef de contour van het pand.</translation>
    </message>
    <message>
      <source>The mesh has no face inside its outline, which may lie just outside the mesh.</source>
      <extracomment>core/methods/citymesh/building.py</extracomment>
      <translation>De mesh heeft geen vlak binnen de contour, die mogelijk net buiten de mesh ligt.</translation>
    </message>
    <message>
      <source>The mesh shows only ground there.</source>
      <extracomment>core/methods/citymesh/building.py</extracomment>
      <translation>De mesh toont daar alleen maaiveld.</translation>
    </message>
    <message>
      <source>Was it built later, or is its outline out of place?</source>
      <extracomment>core/methods/citymesh/building.py</extracomment>
      <translation>Is het later gebouwd, of ligt de contour verkeerd?</translation>
    </message>
    <message>
      <source>No safe position within {0} m has a view.</source>
      <extracomment>core/methods/flight/planning.py</extracomment>
      <translation>Geen veilige positie binnen {0} m heeft er zicht op.</translation>
    </message>
    <message>
      <source>Raise --distance or --ceiling, or lower --floor, --clearance or --unknown-height.</source>
      <extracomment>core/methods/flight/planning.py</extracomment>
      <translation>Verhoog --distance of --ceiling, of verlaag --floor, --clearance of --unknown-height.</translation>
    </message>
    <message>
      <source>It lies inside another building.</source>
      <extracomment>core/methods/flight/planning.py</extracomment>
      <translation>Het ligt binnen een ander pand.</translation>
    </message>
    <message>
      <source>The masks hold almost none of the dense cloud.</source>
      <extracomment>core/methods/mesh/carved.py</extracomment>
      <translation>De maskers bevatten bijna niets van de dichte puntenwolk.</translation>
    </message>
    <message>
      <source>Mask the same object, whole, in each photo.</source>
      <extracomment>core/methods/mesh/carved.py</extracomment>
      <translation>Maskeer in elke foto hetzelfde object, in zijn geheel.</translation>
    </message>
    <message>
      <source>The photos show no roof over the footprint.</source>
      <extracomment>core/methods/mesh/expectation.py</extracomment>
      <translation>De foto's tonen geen dak boven de pandcontour.</translation>
    </message>
    <message>
      <source>It may be hidden by trees, or the footprint misplaced.</source>
      <extracomment>core/methods/mesh/expectation.py</extracomment>
      <translation>Mogelijk gaat het schuil onder bomen, of ligt de pandcontour verkeerd.</translation>
    </message>
    <message>
      <source>All of it is marked as not the building.</source>
      <extracomment>core/methods/mesh/marks.py</extracomment>
      <translation>Alles is gemarkeerd als geen pand.</translation>
    </message>
    <message>
      <source>Undo that in the photo inspector.</source>
      <extracomment>core/methods/mesh/marks.py</extracomment>
      <translation>Maak dat ongedaan in de foto-inspectie.</translation>
    </message>
    <message>
      <source>Poisson reconstruction gave no closed surface.</source>
      <extracomment>core/methods/mesh/poisson.py</extracomment>
      <translation>De Poisson-reconstructie gaf geen gesloten oppervlak.</translation>
    </message>
    <message>
      <source>Try its default depth and minimum samples.</source>
      <extracomment>core/methods/mesh/poisson.py</extracomment>
      <translation>Probeer de standaardwaarden voor diepte en minimaal aantal punten.</translation>
    </message>
    <message>
      <source>Poisson reconstruction left nothing above the ground.</source>
      <extracomment>core/methods/mesh/poisson.py</extracomment>
      <translation>De Poisson-reconstructie liet niets boven het maaiveld over.</translation>
    </message>
    <message>
      <source>Try its default settings.</source>
      <extracomment>core/methods/mesh/poisson.py</extracomment>
      <translation>Probeer de standaardinstellingen.</translation>
    </message>
    <message>
      <source>Its photos disagree on their orientation.</source>
      <extracomment>core/methods/mesh/verdict.py</extracomment>
      <translation>De foto's zijn het oneens over hun oriëntering.</translation>
    </message>
    <message>
      <source>Check the orientation, or leave out the photos that are off.</source>
      <extracomment>core/methods/mesh/verdict.py</extracomment>
      <translation>Controleer de oriëntering, of laat de afwijkende foto's weg.</translation>
    </message>
    <message>
      <source>The orientation was {0} pixels off, so the model may lie some decimetres from its true place.</source>
      <extracomment>core/methods/mesh/verdict.py</extracomment>
      <translation>De oriëntering week {0} pixels af, dus het model kan enkele decimeters van zijn ware plaats liggen.</translation>
    </message>
    <message>
      <source>Check it against a known point.</source>
      <extracomment>core/methods/mesh/verdict.py</extracomment>
      <translation>Controleer het aan een bekend punt.</translation>
    </message>
    <message>
      <source>Its {0} photos show only {1} of it, and the rest is assumed.</source>
      <extracomment>core/methods/mesh/verdict.py</extracomment>
      <translation>De {0} foto's tonen maar {1} van het pand, en de rest is aangenomen.</translation>
    </message>
    <message>
      <source>Add photos of the other sides, or check those in the photo inspector.</source>
      <extracomment>core/methods/mesh/verdict.py</extracomment>
      <translation>Voeg foto's van de andere kanten toe, of controleer die in de foto-inspectie.</translation>
    </message>
    <message>
      <source>Nothing stands on {0} of the footprint.</source>
      <extracomment>core/methods/mesh/verdict.py</extracomment>
      <translation>Op {0} van de pandcontour staat niets.</translation>
    </message>
    <message>
      <source>Check that against the photos.</source>
      <extracomment>core/methods/mesh/verdict.py</extracomment>
      <translation>Controleer dat in de foto's.</translation>
    </message>
    <message>
      <source>The model misses {0} of the surface that was measured.</source>
      <extracomment>core/methods/mesh/verdict.py</extracomment>
      <translation>Het model mist {0} van het gemeten oppervlak.</translation>
    </message>
    <message>
      <source>Compare it with the dense cloud.</source>
      <extracomment>core/methods/mesh/verdict.py</extracomment>
      <translation>Vergelijk het met de dichte puntenwolk.</translation>
    </message>
    <message>
      <source>The photos see through {0} of the model's surface.</source>
      <extracomment>core/methods/mesh/verdict.py</extracomment>
      <translation>De foto's kijken door {0} van het oppervlak van het model heen.</translation>
    </message>
    <message>
      <source>Look for openings that were closed, glass or mirrors.</source>
      <extracomment>core/methods/mesh/verdict.py</extracomment>
      <translation>Zoek naar dichtgemaakte openingen, glas of spiegels.</translation>
    </message>
    <message>
      <source>The photos show open ground where it should stand.</source>
      <extracomment>core/methods/mesh/wrapping.py</extracomment>
      <translation>De foto's tonen open terrein waar het zou moeten staan.</translation>
    </message>
    <message>
      <source>Was it there when they were taken?</source>
      <extracomment>core/methods/mesh/wrapping.py</extracomment>
      <translation>Stond het er toen ze werden genomen?</translation>
    </message>
    <message>
      <source>The mesh has no height.</source>
      <extracomment>core/methods/polygons/levels.py</extracomment>
      <translation>De mesh heeft geen hoogte.</translation>
    </message>
    <message>
      <source>Points from above show no overhangs, so there is no LoD2.3.</source>
      <extracomment>core/methods/polygons/levels.py</extracomment>
      <translation>Punten van bovenaf tonen geen overstekken, dus er is geen LoD2.3.</translation>
    </message>
    <message>
      <source>LoD{0} could not be made: {1}.</source>
      <extracomment>core/methods/polygons/levels.py</extracomment>
      <translation>LoD{0} kon niet worden gemaakt: {1}.</translation>
    </message>
    <message>
      <source>Its roof is not above its ground.</source>
      <extracomment>core/methods/proxy/layered.py</extracomment>
      <translation>Het dak ligt niet boven het maaiveld.</translation>
    </message>
    <message>
      <source>Check the ground and roof heights.</source>
      <extracomment>core/methods/proxy/layered.py</extracomment>
      <translation>Controleer de maaiveldhoogte en de dakhoogte.</translation>
    </message>
    <message>
      <source>Nothing was found above the ground there.</source>
      <extracomment>core/methods/proxy/layered.py</extracomment>
      <translation>Daar is niets boven het maaiveld gevonden.</translation>
    </message>
    <message>
      <source>Check that the building stood when the photos were taken, and check its ground height.</source>
      <extracomment>core/methods/proxy/layered.py</extracomment>
      <translation>Controleer of het pand er stond toen de foto's werden genomen, en controleer de maaiveldhoogte.</translation>
    </message>
    <message>
      <source>Its outline is too narrow to enclose anything.</source>
      <extracomment>core/methods/proxy/scene.py</extracomment>
      <translation>De contour is te smal om iets te omsluiten.</translation>
    </message>
    <message>
      <source>Check its footprint.</source>
      <extracomment>core/methods/proxy/scene.py</extracomment>
      <translation>Controleer de pandcontour.</translation>
    </message>
    <message>
      <source>Its outline could not be cut into steps ({0}).</source>
      <extracomment>core/methods/proxy/scene.py</extracomment>
      <translation>De contour kon niet in treden worden verdeeld ({0}).</translation>
    </message>
    <message>
      <source>Try --proxy-shape hull.</source>
      <extracomment>core/methods/proxy/scene.py</extracomment>
      <translation>Probeer hull als --proxy-shape.</translation>
    </message>
    <message>
      <source>The photos agree on no ground around it.</source>
      <extracomment>core/methods/views/height_search.py</extracomment>
      <translation>De foto's zijn het niet eens over het maaiveld eromheen.</translation>
    </message>
    <message>
      <source>The photos agree on no surface over the footprint.</source>
      <extracomment>core/methods/views/height_search.py</extracomment>
      <translation>De foto's zijn het niet eens over een oppervlak boven de pandcontour.</translation>
    </message>
    <message>
      <source>Its {0} photos all look at it from different sides, and matching takes two from much the same side.</source>
      <extracomment>core/methods/views/height_search.py</extracomment>
      <translation>De {0} foto's kijken er allemaal van verschillende kanten naar, en matchen vergt er twee van ongeveer dezelfde kant.</translation>
    </message>
    <message>
      <source>Add photos, or give ground and roof heights.</source>
      <extracomment>core/methods/views/height_search.py</extracomment>
      <translation>Voeg foto's toe, of geef maaiveld- en dakhoogten.</translation>
    </message>
    <message>
      <source>The survey has no ground level, so the search began at {0} m.</source>
      <extracomment>core/methods/views/height_search.py</extracomment>
      <translation>De opname heeft geen maaiveldniveau, dus het zoeken begon op {0} m.</translation>
    </message>
    <message>
      <source>Give ground heights.</source>
      <extracomment>core/methods/views/height_search.py</extracomment>
      <translation>Geef maaiveldhoogten.</translation>
    </message>
    <message>
      <source>Check the CRS of the survey and the footprints, or give ground and roof heights.</source>
      <extracomment>core/methods/views/height_search.py</extracomment>
      <translation>Controleer het CRS van de opname en de pandcontouren, of geef maaiveld- en dakhoogten.</translation>
    </message>
    <message>
      <source>Fewer than two usable photos show it.</source>
      <extracomment>core/stages/building/crop.py</extracomment>
      <translation>Minder dan twee bruikbare foto's tonen het pand.</translation>
    </message>
    <message>
      <source>Of the {0} photos that may show it, {1} do so at the height that was tried, {2} m.</source>
      <extracomment>core/methods/views/height_search.py</extracomment>
      <translation>Van de {0} foto's die het kunnen tonen, doen {1} dat op de geprobeerde hoogte, {2} m.</translation>
    </message>
    <message>
      <source>Poisson reconstruction needs pymeshlab, which does not load ({0}).</source>
      <extracomment>core/native/meshlab.py</extracomment>
      <translation>De Poisson-reconstructie heeft pymeshlab nodig, dat niet laadt ({0}).</translation>
    </message>
    <message>
      <source>The {0} stage crashed ({1}).</source>
      <extracomment>core/run/batch.py</extracomment>
      <translation>De stap {0} is gecrasht ({1}).</translation>
    </message>
    <message>
      <source>Run it again, with fewer workers or a smaller largest crop.</source>
      <extracomment>core/run/batch.py</extracomment>
      <translation>Voer het opnieuw uit, met minder werkprocessen of een kleinere grootste uitsnede.</translation>
    </message>
    <message>
      <source>The {0} stage hit an unexpected {1}: {2}.</source>
      <extracomment>core/run/batch.py</extracomment>
      <translation>De stap {0} stuitte op een onverwachte {1}: {2}.</translation>
    </message>
    <message>
      <source>Please report it.</source>
      <extracomment>core/run/batch.py</extracomment>
      <translation>Meld dit alstublieft.</translation>
    </message>
    <message>
      <source>Finished in {0} s: {1}.</source>
      <extracomment>core/run/batch.py</extracomment>
      <translation>Klaar in {0} s: {1}.</translation>
    </message>
    <message>
      <source>Make room and run again: finished work is kept.</source>
      <extracomment>core/run/batch.py</extracomment>
      <translation>Maak ruimte en voer opnieuw uit: voltooid werk blijft bewaard.</translation>
    </message>
    <message>
      <source>Run that first.</source>
      <extracomment>core/run/batch.py</extracomment>
      <translation>Voer dat eerst uit.</translation>
    </message>
    <message>
      <source>Run reconstruct, which makes them again.</source>
      <extracomment>core/run/batch.py</extracomment>
      <translation>Voer Panden reconstrueren uit, dat ze opnieuw maakt.</translation>
    </message>
    <message>
      <source>Outdated, and left out of exports.</source>
      <extracomment>core/spec/project_files.py</extracomment>
      <translation>Verouderd, en weggelaten uit exports.</translation>
    </message>
    <message>
      <source>{0} names photos that the survey lacks: {1}.</source>
      <extracomment>core/stages/building/crop.py</extracomment>
      <translation>{0} noemt foto's die de opname niet heeft: {1}.</translation>
    </message>
    <message>
      <source>Reading {0} crashed ({1}).</source>
      <extracomment>core/stages/building/crop.py</extracomment>
      <translation>Het lezen van {0} is gecrasht ({1}).</translation>
    </message>
    <message>
      <source>Run again with fewer workers.</source>
      <extracomment>core/stages/building/crop.py</extracomment>
      <translation>Voer opnieuw uit met minder werkprocessen.</translation>
    </message>
    <message>
      <source>Of the {0} linked to it, the others have no file or show too little of it.</source>
      <extracomment>core/stages/building/crop.py</extracomment>
      <translation>Van de {0} gekoppelde foto's hebben de andere geen bestand, of ze tonen er te weinig van.</translation>
    </message>
    <message>
      <source>Too many were left out.</source>
      <extracomment>core/stages/building/crop.py</extracomment>
      <translation>Er zijn er te veel weggelaten.</translation>
    </message>
    <message>
      <source>No photo shows it: the footprint lies outside the survey.</source>
      <extracomment>core/stages/building/link.py</extracomment>
      <translation>Geen foto toont het: de pandcontour ligt buiten de opname.</translation>
    </message>
    <message>
      <source>The project has another building with the id {0}, at another place.</source>
      <extracomment>core/stages/building/link.py</extracomment>
      <translation>Het project heeft een ander pand met het id {0}, op een andere plek.</translation>
    </message>
    <message>
      <source>Choose an id field that stays with its building, or another project folder, or delete {0}.</source>
      <extracomment>core/stages/building/link.py</extracomment>
      <translation>Kies een id-veld dat bij het pand blijft, of een andere projectmap, of verwijder {0}.</translation>
    </message>
    <message>
      <source>Its roof, at {0} m, does not stand clear of the ground at {1} m.</source>
      <extracomment>core/stages/building/link.py</extracomment>
      <translation>Het dak, op {0} m, steekt niet duidelijk uit boven het maaiveld op {1} m.</translation>
    </message>
    <message>
      <source>Heights must be above the survey's datum, not above the ground.</source>
      <extracomment>core/stages/building/link.py</extracomment>
      <translation>Hoogten moeten boven het referentievlak van de opname zijn gemeten, zoals het NAP, niet boven het maaiveld.</translation>
    </message>
    <message>
      <source>Was it there when the photos were taken, and is the footprint in the right place?</source>
      <extracomment>core/stages/building/link.py</extracomment>
      <translation>Stond het er toen de foto's werden genomen, en ligt de pandcontour op de juiste plek?</translation>
    </message>
    <message>
      <source>The survey's bag_in_image table was not updated: {0} The project has the links.</source>
      <extracomment>core/stages/building/link.py</extracomment>
      <translation>De tabel bag_in_image van de opname is niet bijgewerkt: {0} Het project heeft de koppelingen.</translation>
    </message>
    <message>
      <source>It has a correction in the photo {0}, which is not in the survey.</source>
      <extracomment>core/stages/building/marked_photos.py</extracomment>
      <translation>Het heeft een correctie in de foto {0}, die niet in de opname zit.</translation>
    </message>
    <message>
      <source>Undo that in the photo inspector, or take it out of {0}.</source>
      <extracomment>core/stages/building/marked_photos.py</extracomment>
      <translation>Maak dat ongedaan in de foto-inspectie, of haal het uit {0}.</translation>
    </message>
    <message>
      <source>No oriented photo has the name of {0}.</source>
      <extracomment>core/stages/building/masked_object.py</extracomment>
      <translation>Geen georiënteerde foto heeft de naam van {0}.</translation>
    </message>
    <message>
      <source>The masks in {0} have too few tie points in common.</source>
      <extracomment>core/stages/building/masked_object.py</extracomment>
      <translation>De maskers in {0} hebben te weinig verbindingspunten gemeen.</translation>
    </message>
    <message>
      <source>Mask the same object in each, whole and in white, in photos from several sides.</source>
      <extracomment>core/stages/building/masked_object.py</extracomment>
      <translation>Maskeer overal hetzelfde object, in zijn geheel en in wit, in foto's van meerdere kanten.</translation>
    </message>
    <message>
      <source>The object was outlined from {0} masks.</source>
      <extracomment>core/stages/building/masked_object.py</extracomment>
      <translation>Het object is omlijnd uit {0} maskers.</translation>
    </message>
    <message>
      <source>{0} shows the object in {1} of the survey's photos, and it takes two to place it.</source>
      <extracomment>core/stages/building/masked_object.py</extracomment>
      <translation>{0} toont het object in {1} van de foto's van de opname, en er zijn er twee nodig om het te plaatsen.</translation>
    </message>
    <message>
      <source>Give a picture per photo that is black beside it, named like {0}.png.</source>
      <extracomment>core/stages/building/masked_object.py</extracomment>
      <translation>Geef per foto een afbeelding die naast het object zwart is, met een naam als {0}.png.</translation>
    </message>
    <message>
      <source>Its photos agree on only {0} points.</source>
      <extracomment>core/stages/building/match_dense.py</extracomment>
      <translation>De foto's zijn het maar over {0} punten eens.</translation>
    </message>
    <message>
      <source>It may be hidden or blank, or the photos too alike in direction: look at the crops in {0}.</source>
      <extracomment>core/stages/building/match_dense.py</extracomment>
      <translation>Mogelijk is het verborgen of egaal, of kijken de foto's te veel in dezelfde richting: bekijk de uitsneden in {0}.</translation>
    </message>
    <message>
      <source>{0} keeps its earlier result: {1} of the {2} photos that it was made from are missing or unreadable ({3}).</source>
      <extracomment>core/stages/building/missing_photos.py</extracomment>
      <translation>{0} houdt zijn eerdere resultaat: {1} van de {2} foto's waaruit het is gemaakt, ontbreken of zijn onleesbaar ({3}).</translation>
    </message>
    <message>
      <source>Bring them back.</source>
      <extracomment>core/stages/building/missing_photos.py</extracomment>
      <translation>Zet ze terug.</translation>
    </message>
    <message>
      <source>To make it again without them, name them in {0}, or delete {1}.</source>
      <extracomment>core/stages/building/missing_photos.py</extracomment>
      <translation>Noem ze in {0}, of verwijder {1}, om het zonder die foto's opnieuw te maken.</translation>
    </message>
    <message>
      <source>{0} of the project's buildings are outdated, and left out of exports: {1}.</source>
      <extracomment>core/stages/building/outdated.py</extracomment>
      <translation>{0} van de panden in het project zijn verouderd, en worden weggelaten uit exports: {1}.</translation>
    </message>
    <message>
      <source>These are not in this layer, but may have come from another, so they stay: {0}.</source>
      <extracomment>core/stages/building/outdated.py</extracomment>
      <translation>Deze staan niet in deze laag, maar kunnen uit een andere komen, dus ze blijven: {0}.</translation>
    </message>
    <message>
      <source>It has no mesh, so this is its footprint up to the linked roof height.</source>
      <extracomment>core/stages/building/polygonize.py</extracomment>
      <translation>Het heeft geen mesh, dus dit is de pandcontour tot aan de gekoppelde dakhoogte.</translation>
    </message>
    <message>
      <source>The survey has no scale: every length is in arbitrary units, not metres.</source>
      <extracomment>core/stages/building/report.py</extracomment>
      <translation>De opname heeft geen schaal: elke lengte is in willekeurige eenheden, niet in meters.</translation>
    </message>
    <message>
      <source>{0} has no height for {1} building(s).</source>
      <extracomment>core/stages/building/site.py</extracomment>
      <translation>{0} heeft geen hoogte voor {1} pand(en).</translation>
    </message>
    <message>
      <source>Their ground is found from the photos.</source>
      <extracomment>core/stages/building/site.py</extracomment>
      <translation>Hun maaiveld wordt uit de foto's bepaald.</translation>
    </message>
    <message>
      <source>{0} has no usable footprint.</source>
      <extracomment>core/stages/building/site.py</extracomment>
      <translation>{0} heeft geen bruikbare pandcontour.</translation>
    </message>
    <message>
      <source>No photo shows any footprint of {0}: they lie outside the survey.</source>
      <extracomment>core/stages/building/site.py</extracomment>
      <translation>Geen foto toont een pandcontour van {0}: ze liggen buiten de opname.</translation>
    </message>
    <message>
      <source>In {0} they are around {1}, {2}, and the cameras {3} km away, around {4}, {5}.</source>
      <extracomment>core/stages/building/site.py</extracomment>
      <translation>In {0} liggen ze rond {1}, {2}, en de camera's {3} km verderop, rond {4}, {5}.</translation>
    </message>
    <message>
      <source>Check the layer's CRS, and the CRS that the survey was imported with.</source>
      <extracomment>core/stages/building/site.py</extracomment>
      <translation>Controleer het CRS van de laag, en het CRS waarmee de opname is geïmporteerd.</translation>
    </message>
    <message>
      <source>{0} is a table in PostGIS.</source>
      <extracomment>core/stages/building/site.py</extracomment>
      <translation>{0} is een tabel in PostGIS.</translation>
    </message>
    <message>
      <source>Say where with --database.</source>
      <extracomment>core/stages/building/site.py</extracomment>
      <translation>Geef met --database aan waar.</translation>
    </message>
    <message>
      <source>The mesh passes through itself.</source>
      <extracomment>core/stages/building/straighten.py</extracomment>
      <translation>De mesh doorsnijdt zichzelf.</translation>
    </message>
    <message>
      <source>Mesh it again with another surface setting.</source>
      <extracomment>core/stages/building/straighten.py</extracomment>
      <translation>Maak de mesh opnieuw met een andere instelling voor het oppervlak.</translation>
    </message>
    <message>
      <source>Its {0} photos share only {1} tie points.</source>
      <extracomment>core/stages/building/triangulate.py</extracomment>
      <translation>De {0} foto's delen maar {1} verbindingspunten.</translation>
    </message>
    <message>
      <source>Check the heights and the orientation; if that is rough, raise the orientation tolerance.</source>
      <extracomment>core/stages/building/triangulate.py</extracomment>
      <translation>Controleer de hoogten en de oriëntering; verhoog de tolerantie van de oriëntering als die grof is.</translation>
    </message>
    <message>
      <source>{0} holds no masks.</source>
      <extracomment>core/stages/building/user_masks.py</extracomment>
      <translation>{0} bevat geen maskers.</translation>
    </message>
    <message>
      <source>They belong in {0}.</source>
      <extracomment>core/stages/building/user_masks.py</extracomment>
      <translation>Ze horen in {0}.</translation>
    </message>
    <message>
      <source>{0} has no mask for any of its crops.</source>
      <extracomment>core/stages/building/user_masks.py</extracomment>
      <translation>{0} heeft voor geen van de uitsneden een masker.</translation>
    </message>
    <message>
      <source>Name them like those in {0}.</source>
      <extracomment>core/stages/building/user_masks.py</extracomment>
      <translation>Noem ze zoals die in {0}.</translation>
    </message>
    <message>
      <source>{0} is {1} x {2} pixels.</source>
      <extracomment>core/stages/building/user_masks.py</extracomment>
      <translation>{0} is {1} x {2} pixels.</translation>
    </message>
    <message>
      <source>Make it the size of its crop, {0} x {1}, or of its photo, {2} x {3}.</source>
      <extracomment>core/stages/building/user_masks.py</extracomment>
      <translation>Geef het de grootte van de uitsnede, {0} x {1}, of van de foto, {2} x {3}.</translation>
    </message>
    <message>
      <source>Its outline lies outside the mesh.</source>
      <extracomment>core/stages/city/cut_building.py</extracomment>
      <translation>De contour ligt buiten de mesh.</translation>
    </message>
    <message>
      <source>It has {0} points above the ground, and a proxy needs {1}.</source>
      <extracomment>core/stages/planning/proxies_from_points.py</extracomment>
      <translation>Het heeft {0} punten boven het maaiveld, en een proxy vergt er {1}.</translation>
    </message>
    <message>
      <source>Check that the points cover it, and that it stood when they were measured.</source>
      <extracomment>core/stages/planning/proxies_from_points.py</extracomment>
      <translation>Controleer of de punten het bedekken, en of het er stond toen ze werden gemeten.</translation>
    </message>
    <message>
      <source>Name them in --ids to have them anyway.</source>
      <extracomment>core/stages/results/chosen_buildings.py</extracomment>
      <translation>Noem ze in --ids om ze toch te krijgen.</translation>
    </message>
    <message>
      <source>Cannot write {0}: {1}.</source>
      <extracomment>core/stages/results/package.py</extracomment>
      <translation>Kan {0} niet schrijven: {1}.</translation>
    </message>
    <message>
      <source>Choose another export folder.</source>
      <extracomment>core/stages/results/export.py</extracomment>
      <translation>Kies een andere exportmap.</translation>
    </message>
    <message>
      <source>The buildings in {0} have no mesh or proxy yet.</source>
      <extracomment>core/stages/results/package.py</extracomment>
      <translation>De panden in {0} hebben nog geen mesh of proxy.</translation>
    </message>
    <message>
      <source>Reconstruct them first.</source>
      <extracomment>core/stages/results/package.py</extracomment>
      <translation>Reconstrueer ze eerst.</translation>
    </message>
    <message>
      <source>Left out, for want of a mesh or proxy: {0}.</source>
      <extracomment>core/stages/results/export.py</extracomment>
      <translation>Weggelaten, bij gebrek aan een mesh of proxy: {0}.</translation>
    </message>
    <message>
      <source>Read the review of these meshes before you hand them on: {0}.</source>
      <extracomment>core/stages/results/export.py</extracomment>
      <translation>Lees de opmerkingen bij deze meshes voordat u ze oplevert: {0}.</translation>
    </message>
    <message>
      <source>The buildings in {0} have no polygon models yet.</source>
      <extracomment>core/stages/results/export.py</extracomment>
      <translation>De panden in {0} hebben nog geen vlakkenmodellen.</translation>
    </message>
    <message>
      <source>Written as mesh and proxy, for want of a polygon model: {0}.</source>
      <extracomment>core/stages/results/export.py</extracomment>
      <translation>Als mesh en proxy geschreven, bij gebrek aan een vlakkenmodel: {0}.</translation>
    </message>
    <message>
      <source>Heights are stated as NAP, as is usual on the Dutch grid.</source>
      <extracomment>core/stages/results/export.py</extracomment>
      <translation>De hoogten zijn als NAP vermeld, zoals in RD gebruikelijk is.</translation>
    </message>
    <message>
      <source>--vertical-crs states another.</source>
      <extracomment>core/stages/results/export.py</extracomment>
      <translation>Met --vertical-crs vermeldt u een ander referentievlak.</translation>
    </message>
    <message>
      <source>The project has no CRS, so it has no place on the globe.</source>
      <extracomment>core/stages/results/export.py</extracomment>
      <translation>Het project heeft geen CRS, en dus geen plaats op de aardbol.</translation>
    </message>
    <message>
      <source>Make it again with --crs.</source>
      <extracomment>core/stages/results/export.py</extracomment>
      <translation>Maak het opnieuw met --crs.</translation>
    </message>
    <message>
      <source>Heights are raised by {0} m, from {1}.</source>
      <extracomment>core/stages/results/export.py</extracomment>
      <translation>De hoogten worden met {0} m verhoogd, volgens {1}.</translation>
    </message>
    <message>
      <source>The project's CRS has no EPSG code, so the CityJSON names none.</source>
      <extracomment>core/stages/results/export.py</extracomment>
      <translation>Het CRS van het project heeft geen EPSG-code, dus de CityJSON noemt er geen.</translation>
    </message>
    <message>
      <source>EPSG has no code for this map with these heights, so the buildings name the vertical CRS.</source>
      <extracomment>core/stages/results/export.py</extracomment>
      <translation>EPSG heeft geen code voor deze kaart met deze hoogten, dus de panden noemen het verticale CRS.</translation>
    </message>
    <message>
      <source>The survey has no file for the photo {0}.</source>
      <extracomment>core/store/source_photos.py</extracomment>
      <translation>De opname heeft geen bestand voor de foto {0}.</translation>
    </message>
    <message>
      <source>{0} is a project folder.</source>
      <extracomment>core/stages/results/package.py</extracomment>
      <translation>{0} is een projectmap.</translation>
    </message>
    <message>
      <source>Choose a folder of its own for the package.</source>
      <extracomment>core/stages/results/package.py</extracomment>
      <translation>Kies een eigen map voor het pakket.</translation>
    </message>
    <message>
      <source>The project has no place on the globe, so its models go without texture.</source>
      <extracomment>core/stages/results/package.py</extracomment>
      <translation>Het project heeft geen plaats op de aardbol, dus de modellen gaan zonder textuur.</translation>
    </message>
    <message>
      <source>The package in {0} is of a newer SAM Recon.</source>
      <extracomment>core/stages/results/package.py</extracomment>
      <translation>Het pakket in {0} is van een nieuwere SAM Recon.</translation>
    </message>
    <message>
      <source>{0} is damaged ({1}).</source>
      <extracomment>core/stages/results/package.py</extracomment>
      <translation>{0} is beschadigd ({1}).</translation>
    </message>
    <message>
      <source>Choose another folder for the package.</source>
      <extracomment>core/stages/results/package.py</extracomment>
      <translation>Kies een andere map voor het pakket.</translation>
    </message>
    <message>
      <source>{0} needs SAM, which is not installed or does not load ({1}).</source>
      <extracomment>core/stages/setup/sam_setup.py</extracomment>
      <translation>{0} heeft SAM nodig, dat niet is geïnstalleerd of niet laadt ({1}).</translation>
    </message>
    <message>
      <source>In QGIS, tick SAM under Plugins &gt; SAM Recon &gt; Set up the engine.</source>
      <extracomment>core/stages/setup/sam_setup.py</extracomment>
      <translation>Vink in QGIS SAM aan onder Plug-ins &gt; SAM Recon &gt; Rekenkern installeren.</translation>
    </message>
    <message>
      <source>{0} needs a SAM checkpoint.</source>
      <extracomment>core/stages/setup/sam_setup.py</extracomment>
      <translation>{0} heeft een checkpoint van SAM nodig.</translation>
    </message>
    <message>
      <source>Get one with download-checkpoint, and name it with --checkpoint or in the environment variable {0}.</source>
      <extracomment>core/stages/setup/sam_setup.py</extracomment>
      <translation>Haal er een op met download-checkpoint, en noem het bij --checkpoint of in de omgevingsvariabele {0}.</translation>
    </message>
    <message>
      <source>{0} names {1}, which is not a file.</source>
      <extracomment>core/stages/setup/sam_setup.py</extracomment>
      <translation>{0} noemt {1}, en dat is geen bestand.</translation>
    </message>
    <message>
      <source>Get one with download-checkpoint.</source>
      <extracomment>core/stages/setup/sam_setup.py</extracomment>
      <translation>Haal er een op met download-checkpoint.</translation>
    </message>
    <message>
      <source>{0} names the folder {1}, which holds {2}.</source>
      <extracomment>core/stages/setup/sam_setup.py</extracomment>
      <translation>{0} noemt de map {1}, die {2} bevat.</translation>
    </message>
    <message>
      <source>Name a checkpoint's file.</source>
      <extracomment>core/stages/setup/sam_setup.py</extracomment>
      <translation>Noem het bestand van een checkpoint.</translation>
    </message>
    <message>
      <source>Cannot use the point grids in {0}: {1}.</source>
      <extracomment>core/stages/setup/sam_setup.py</extracomment>
      <translation>Kan de puntenrasters in {0} niet gebruiken: {1}.</translation>
    </message>
    <message>
      <source>It must be a JSON list of {0} list(s), one for each crop layer, of [x, y] between 0 and 1.</source>
      <extracomment>core/stages/setup/sam_setup.py</extracomment>
      <translation>Het moet een JSON-lijst van {0} lijst(en) zijn, één voor elke uitsnedelaag, van [x, y] tussen 0 en 1.</translation>
    </message>
    <message>
      <source>Imported {0} of {1} photos into {2}.</source>
      <extracomment>core/stages/survey/import_survey.py</extracomment>
      <translation>{0} van de {1} foto's zijn geïmporteerd in {2}.</translation>
    </message>
    <message>
      <source>The flight plan has no polygon for {0}.</source>
      <extracomment>core/stages/survey/import_survey.py</extracomment>
      <translation>Het vluchtplan heeft geen polygoon voor {0}.</translation>
    </message>
    <message>
      <source>Those are computed from the cameras.</source>
      <extracomment>core/stages/survey/import_survey.py</extracomment>
      <translation>Die worden uit de camera's berekend.</translation>
    </message>
    <message>
      <source>The level of the ground was not found: {0}.</source>
      <extracomment>core/stages/survey/import_survey.py</extracomment>
      <translation>Het maaiveldniveau is niet gevonden: {0}.</translation>
    </message>
    <message>
      <source>Their outlines are drawn at height 0.</source>
      <extracomment>core/stages/survey/import_survey.py</extracomment>
      <translation>Hun contouren worden op hoogte 0 getekend.</translation>
    </message>
    <message>
      <source>Give a flight plan here, or ground heights with the buildings.</source>
      <extracomment>core/stages/survey/import_survey.py</extracomment>
      <translation>Geef hier een vluchtplan, of maaiveldhoogten bij de panden.</translation>
    </message>
    <message>
      <source>The ground lies at about {0} m.</source>
      <extracomment>core/stages/survey/import_survey.py</extracomment>
      <translation>Het maaiveld ligt op ongeveer {0} m.</translation>
    </message>
    <message>
      <source>{0}: {1} of {2} photos ({3}).</source>
      <extracomment>core/stages/survey/photo_files.py</extracomment>
      <translation>{0}: {1} van de {2} foto's ({3}).</translation>
    </message>
    <message>
      <source>No photo can be used.</source>
      <extracomment>core/stages/survey/photo_files.py</extracomment>
      <translation>Geen enkele foto is bruikbaar.</translation>
    </message>
    <message>
      <source>No {0} under {1} has such a name.</source>
      <extracomment>core/stages/survey/photo_files.py</extracomment>
      <translation>Geen {0} onder {1} heeft zo'n naam.</translation>
    </message>
    <message>
      <source>Check the photo folder.</source>
      <extracomment>core/stages/survey/photo_files.py</extracomment>
      <translation>Controleer de fotomap.</translation>
    </message>
    <message>
      <source>{0} has such a name, but another folder or extension.</source>
      <extracomment>core/stages/survey/photo_files.py</extracomment>
      <translation>{0} heeft zo'n naam, maar een andere map of extensie.</translation>
    </message>
    <message>
      <source>Rename it to fit.</source>
      <extracomment>core/stages/survey/photo_files.py</extracomment>
      <translation>Pas de naam aan.</translation>
    </message>
    <message>
      <source>{0} is there, but {1} is not read.</source>
      <extracomment>core/stages/survey/photo_files.py</extracomment>
      <translation>{0} is er wel, maar {1} wordt niet gelezen.</translation>
    </message>
    <message>
      <source>Convert the photos to TIFF.</source>
      <extracomment>core/stages/survey/photo_files.py</extracomment>
      <translation>Converteer de foto's naar TIFF.</translation>
    </message>
    <message>
      <source>{0} may be any of {1}.</source>
      <extracomment>core/stages/survey/photo_files.py</extracomment>
      <translation>{0} kan elk van deze zijn: {1}.</translation>
    </message>
    <message>
      <source>Leave one in the photo folder.</source>
      <extracomment>core/stages/survey/photo_files.py</extracomment>
      <translation>Laat er één in de fotomap staan.</translation>
    </message>
    <message>
      <source>{0} fits several names.</source>
      <extracomment>core/stages/survey/photo_files.py</extracomment>
      <translation>{0} past bij meerdere namen.</translation>
    </message>
    <message>
      <source>Choose the folder that the names start from.</source>
      <extracomment>core/stages/survey/photo_files.py</extracomment>
      <translation>Kies de map waar de namen van uitgaan.</translation>
    </message>
    <message>
      <source>This is only a block, not a model of what the photos show.</source>
      <extracomment>core/store/building.py</extracomment>
      <translation>Dit is alleen een blok, geen model van wat de foto's tonen.</translation>
    </message>
    <message>
      <source>Mend what stopped the mesh, and run it again.</source>
      <extracomment>core/store/building.py</extracomment>
      <translation>Verhelp wat de mesh tegenhield, en voer het opnieuw uit.</translation>
    </message>
    <message>
      <source>A point cloud gives a proxy alone.</source>
      <extracomment>core/store/building.py</extracomment>
      <translation>Een puntenwolk geeft alleen een proxy.</translation>
    </message>
    <message>
      <source>A point cloud gives no mesh.</source>
      <extracomment>core/store/building.py</extracomment>
      <translation>Een puntenwolk geeft geen mesh.</translation>
    </message>
    <message>
      <source>No mesh has been made yet.</source>
      <extracomment>core/store/building.py</extracomment>
      <translation>Er is nog geen mesh gemaakt.</translation>
    </message>
    <message>
      <source>Import it again with its photos.</source>
      <extracomment>core/store/source_photos.py</extracomment>
      <translation>Importeer de opname opnieuw met haar foto's.</translation>
    </message>
  </context>
</TS>
