# The comments give the section of Kyocera's specification TQ3C-8EAC0-E1DEB23-00, 2008-05-18.
format: 1
name: KCG047QV1AA-G700
maker: Kyocera
description: 4.7 inch QVGA transmissive colour STN, CFL backlight
spec_number: TQ3C-8EAC0-E1DEB23-00
technology: stn                                                         # 2
normally: black                                                         # 3

geometry:                                                               # 3
  width_px: 320
  height_px: 240
  dot_order: RGB
  dot_pitch_mm: 0.10
  row_pitch_mm: 0.30
  viewing_area_mm: {width: 98, height: 74}

interface: stn                                                          # 8-1

timing:                                                                 # at VDD = 3.3 V
  clock_mhz: {typ: 2.16, max: 10.00}                                    # 5-2; typ from note 5
  frame_hz: {min: 70, typ: 75, max: 80}                                 # 5-2
  frame_lines: {typ: 240}                                               # 2, duty ratio
  clock_high_ns: 40                                                     # 11-2 tWCLH
  clock_low_ns: 40                                                      # 11-2 tWCLL
  data_setup_ns: 35                                                     # 11-2 tDS
  data_hold_ns: 35                                                      # 11-2 tDH
  load_high_ns: 50                                                      # 11-2 tWLPH
  load_low_ns: 400                                                      # 11-2 tWLPL
  load_cycle_ns: 500                                                    # 11-2 tLCL
  clock_to_load_ns: 60                                                  # 11-2 tCDLD
  load_to_clock_ns: 80                                                  # 11-2 tLDCR
  frame_setup_ns: 120                                                   # 11-2 tFS
  frame_hold_ns: 30                                                     # 11-2 tFH

supplies:
  logic:                                                                # 5-2
    volts: {min: 3.0, typ: 3.3, max: 3.6}
    current_ma: {typ: 45, max: 68}
  backlight:                                                            # the CFL's inverter
    volts: {typ: 12, assumed: true}
  vcont_volts: {min: 1.30, typ: 1.80, max: 2.30}                        # 5-2, 0 to 50 C

backlight:                                                              # 13
  dimming: none

power_sequence:                                                         # order from 12
  assumed: true
  logic_to_signals_ms: 20
  signals_to_display_ms: 50
  display_to_backlight_supply_ms: 200
  backlight_supply_to_enable_ms: 20
  off_to_on_ms: 1000

connectors:
  - name: LCD                                                           # 8-1
    part: 08-6210-020-340-800+ (ELCO)
    pins: {
      1: FRM, 2: LOAD, 3: CP, 4: DISP, 5: VDD, 6: VSS, 7: VCONT, 8: D7, 9: D6, 10: D5, 11: D4,
      12: D3, 13: D2, 14: D1, 15: D0, 16: VDD, 17: VDD, 18: VSS, 19: VSS, 20: VSS}
  - name: CFL                                                           # 8-2
    part: BHR-03VS-1 (JST)
    pins: {
      1: HOT, 2: NC, 3: COLD}

optical:                                                                # 6
  spot_mm: 6.0
  rise_ms: {typ: 320, max: 420}
  fall_ms: {typ: 170, max: 270}
  contrast_ratio: {min: 15, typ: 30}
  brightness_cd_m2: {min: 140, typ: 200}
  brightness_at: average                                                # 6-5
  warm_up_min: 30                                                       # 6-5
  chromaticity:
    red:   {x: {min: 0.48, typ: 0.53, max: 0.58}, y: {min: 0.29, typ: 0.34, max: 0.39}}
    green: {x: {min: 0.24, typ: 0.29, max: 0.34}, y: {min: 0.44, typ: 0.49, max: 0.54}}
    blue:  {x: {min: 0.11, typ: 0.16, max: 0.21}, y: {min: 0.09, typ: 0.14, max: 0.19}}
    white: {x: {min: 0.25, typ: 0.30, max: 0.35}, y: {min: 0.27, typ: 0.32, max: 0.37}}

lot:                                                                    # 14
  layout: YM-DD-V
  months: 123456789XYZ
  first_year: 2008
  last_year: 2013

warranty:                                                               # 15
  incoming_inspection_months: 1
  months: 12
  from: shipment

standard:
  spec_number: TQ3C-8EAC0-E2DEB23-00
  judged_area: viewing                                                  # 1) Note, General 2
  dots_are_spots: true                                                  # assumed: it has no dot rules
  rules:
    # Assumed: the standard does not mention a dead row or column.
    - {title: Line defects, kinds: [line], allowed: 0}
    # Note 1) leaves what the standard does not define to be agreed with the maker.
    - {title: Mura, kinds: [mura], allowed: 0, otherwise: review}
  tables:                                                               # 2) Standard
    - title: Pinhole, spot or foreign particle
      kinds: [spot, particle]
      rows:
        d <= 0.2: neglected
        0.2 < d <= 0.3: 5
        0.3 < d <= 0.5: 3
        0.5 < d: 0
    - title: Scratch or foreign particle (linear)
      kinds: [fibre]
      rows:
        W <= 0.03: neglected
        0.03 < W <= 0.1 and L <= 2.0: neglected
        0.03 < W <= 0.1 and 2.0 < L <= 4.0: 3
        0.03 < W <= 0.1 and 4.0 < L: 0
        0.1 < W: as particle
    - title: Contrast variation
      kinds: [contrast_variation]
      rows:
        d <= 0.5: neglected
        0.5 < d <= 0.7: 3
        0.7 < d: 0
    - title: Polarizer scratch
      kinds: [scratch]
      rows:
        W <= 0.1: neglected
        0.1 < W <= 0.3 and L <= 5.0: neglected
        0.1 < W <= 0.3 and 5.0 < L: 0
        0.3 < W: 0
    - title: Polarizer bubble or dent
      kinds: [bubble]
      rows:
        d <= 0.2: neglected
        0.2 < d <= 0.3: 5
        0.3 < d <= 0.5: 3
        0.5 < d: 0
